/* title: Two locks, in opposite orders
   group: First programs
   question: Can two threads be in the critical
     section at once?
   look: Safe is not enough: each thread can hold one
     lock and wait for ever for the other.
   verdicts: sc=safe tso=safe pso=safe
   hangs: sc tso pso */

// Each thread takes its own lock first, and then
// the other's.
shared bool held[N];

threads 2 {
  loop {
    while (swap(held[me], true)) {}
    while (swap(held[other], true)) {}
    critical;
    held[other] = false;
    held[me] = false;
  }
}
