/* title: Lamport's fast lock
   group: Locks, as programs
   question: Can two threads be in the critical
     section at once?
   look: TSO needs the first two fences, and PSO the
     third too.
   verdicts: sc=safe tso=safe pso=safe */

// Lamport's fast mutex (1987), which takes seven
// accesses when nobody contends.
shared bool trying[N];
shared thread x, y;

threads 2 {
  loop {
  start:
    trying[me] = true;
    x = me;
    fence();
    if (y != none) {
      trying[me] = false;
      await(y == none);
      goto start;
    }
    y = me;
    fence();
    if (x != me) {
      trying[me] = false;
      for (q in others) {
        await(!trying[q]);
      }
      if (y != me) {
        await(y == none);
        goto start;
      }
    }
    critical;
    y = none;
    fence();
    trying[me] = false;
  }
}
