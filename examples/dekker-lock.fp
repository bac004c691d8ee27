/* title: Dekker's lock, as printed
   group: Locks, as programs
   question: Can two threads be in the critical
     section at once?
   look: The flag is raised in two places, and each
     needs its fence.
   verdicts: sc=safe tso=unsafe pso=unsafe */

// Dekker's lock. If both want in, the one whose
// turn it is not stands back until it is.
shared bool want[N];
shared int turn;

threads 2 {
  loop {
    want[me] = true;
    while (want[other]) {
      if (turn != me) {
        want[me] = false;
        await(turn == me);
        want[me] = true;
      }
    }
    critical;
    turn = other;
    want[me] = false;
  }
}
