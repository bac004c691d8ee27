shared atomic bool held;
shared int count;

void lock() {
  while (swap(held, true, acquire)) {}
}
void unlock() {
  store(held, false, release);
}

threads 2 {
  lock(); int seen = count; unlock();
  lock(); count = seen + 1; unlock();
}

final {
  assert(count == 2);
}
