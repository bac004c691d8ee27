shared bool want[N];
shared int bit[N];

void lock() {
  want[me] = true;
  fence();
  int mine = (bit[other] + me) % 2;
  bit[me] = mine;
  fence();
  await(!want[other] ||
        mine != (bit[other] + me) % 2);
}

void unlock() {
  want[me] = false;
}

// The test: any number of turns each.
threads 2 {
  while (choose()) {
    lock();
    critical;
    unlock();
  }
}
