/* title: Test, then set
   group: First programs
   question: Can two threads be in the critical
     section at once?
   look: The test and the set are two steps, so both
     threads can find the lock free. No fence helps.
   verdicts: sc=unsafe tso=unsafe pso=unsafe */

// Wait until the lock is free, then take it.
shared bool lock;

threads any {
  while (lock) {}
  lock = true;
  critical;
  lock = false;
}
