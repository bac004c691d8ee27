// What a compiler may make of it.
shared int data;
shared bool ready;

thread writer {
  data = 42;
  ready = true;
}

thread reader {
  bool seen = ready;
  while (!seen) {}
  assert(data == 42);
}
