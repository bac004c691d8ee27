// Two semaphores keep the number of items between 0 and 2.
shared int room = 2, ready, items;
shared bool lock;

threads any producers {
  loop {
    atomic { await(room > 0); room--; }
    while (swap(lock, true)) {}
    items++;
    assert(items <= 2);
    fence();
    lock = false;
    fetch_add(ready, 1);
  }
}

threads any consumers {
  loop {
    atomic { await(ready > 0); ready--; }
    while (swap(lock, true)) {}
    items--;
    assert(items >= 0);
    fence();
    lock = false;
    fetch_add(room, 1);
  }
}
