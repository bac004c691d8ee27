// Hyman's lock (1966).
shared bool want[N];
shared int turn;

threads 2 {
  loop {
    want[me] = true;
    while (turn != me) {
      await(!want[other]);
      turn = me;
    }
    critical;
    want[me] = false;
  }
}
