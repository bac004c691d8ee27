// Under TSO, all four of a reader's loads may be stale at once.
shared int seq, x, y;

thread writer {
  int value = 0;
  loop {
    value++;
    seq++;
    x = value;
    y = value;
    seq++;
  }
}

threads any readers {
  loop {
    int before = seq;
    if (before % 2 == 1) continue;
    int a = x;
    int b = y;
    if (seq == before) assert(a == b);
  }
}
