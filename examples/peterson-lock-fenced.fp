/* title: Peterson's lock, with both fences
   group: Locks, as programs
   question: Can two threads be in the critical
     section at once?
   look: Take out the first fence, and only PSO breaks
     it. Take out the second, and TSO does too.
   verdicts: sc=safe tso=safe pso=safe */

// Peterson's lock (1981), with a fence after each
// of the stores that announce a thread.
shared bool want[N];
shared thread turn;

threads 2 {
  loop {
    want[me] = true;
    fence();
    turn = other;
    fence();
    while (want[other] && turn == other) {}
    critical;
    want[me] = false;
  }
}
