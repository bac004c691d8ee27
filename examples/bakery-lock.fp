/* title: Lamport's bakery
   group: Locks, as programs
   question: Can two threads be in the critical
     section at once?
   look: The numbers grow without bound, and the proof
     covers them all. Try it without the choosing
     flags.
   verdicts: sc=safe tso=safe pso=safe */

// Lamport's bakery (1974): take a number above
// all that you see, and let lower numbers go
// first.
shared bool choosing[N];
shared int number[N];

threads 2 {
  loop {
    choosing[me] = true;
    fence();
    int mine = 1;
    for (q in others) {
      mine = max(mine, number[q] + 1);
    }
    number[me] = mine;
    fence();
    choosing[me] = false;
    for (q in others) {
      await(!choosing[q]);
      int theirs;
      do {
        theirs = number[q];
      } while (theirs != 0 && (theirs < mine
        || (theirs == mine && q < me)));
    }
    critical;
    number[me] = 0;
  }
}
