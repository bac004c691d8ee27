/* title: Peterson's lock, as printed
   group: Locks, as programs
   question: Can two threads be in the critical
     section at once?
   look: Each thread can read the other flag while its
     own is still buffered. TSO needs one fence, and
     PSO two.
   verdicts: sc=safe tso=unsafe pso=unsafe */

// Peterson's lock (1981). Each raises its flag
// and offers the other the turn. If both want in,
// the last to offer waits.
shared bool want[N];
shared thread turn;

threads 2 {
  loop {
    want[me] = true;
    turn = other;
    while (want[other] && turn == other) {}
    critical;
    want[me] = false;
  }
}
