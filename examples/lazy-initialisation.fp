/* title: Double-checked locking
   group: Lock-free programs
   question: Can a thread use the value before it is
     there?
   look: The quick check takes no lock, so under PSO
     it can see the flag before the value.
   verdicts: sc=safe tso=safe pso=unsafe */

// Only a thread that finds the value missing
// takes the lock, and then it looks again.
shared bool locked, ready;
shared int value;

threads any {
  if (!ready) {
    while (swap(locked, true)) {}
    if (!ready) {
      value = 42;
      ready = true;
    }
    fence();
    locked = false;
  }
  assert(value == 42);
}
