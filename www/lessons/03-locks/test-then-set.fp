shared bool held;

void lock() {
  while (held) {}
  held = true;
}

void unlock() {
  held = false;
}

// The test: up to two turns each.
threads 3 {
  for (int i = 0; i < 2; i++) {
    if (choose()) return;
    lock();
    critical;
    unlock();
  }
}
