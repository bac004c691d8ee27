// Peterson's lock (1981).
shared bool want[N];
shared thread turn;

threads 2 {
  loop {
    want[me] = true;
    turn = other;
    while (want[other] && turn != me) {}
    critical;
    want[me] = false;
  }
}
