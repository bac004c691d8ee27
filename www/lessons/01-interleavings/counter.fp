// Two threads each add one.
shared int count;

threads 2 {
  count++;
}

final {
  assert(count == 2);
}
