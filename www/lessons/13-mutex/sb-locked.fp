shared atomic bool held;
shared int x, y;

void lock() {
  while (swap(held, true, acquire)) {}
}
void unlock() {
  store(held, false, release);
}

thread a {
  lock(); x = 1; unlock();
  lock(); int saw = y; unlock();
}

thread b {
  lock(); y = 1; unlock();
  lock(); int saw = x; unlock();
}

final {
  assert(a.saw == 1 || b.saw == 1);
}
