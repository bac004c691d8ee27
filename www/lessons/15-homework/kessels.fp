// Declare the lock's variables here.

void lock() {
}

void unlock() {
}

// The test: any number of turns each.
threads 2 {
  while (choose()) {
    lock();
    critical;
    unlock();
  }
}
