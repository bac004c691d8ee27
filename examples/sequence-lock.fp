/* title: Sequence lock
   group: Lock-free programs
   question: Can a reader accept half of a write?
   look: The reader never writes. Under PSO the data
     can land outside the odd period.
   verdicts: sc=safe tso=safe pso=unsafe */

// The count is odd during a write. A reader tries
// again unless it was even and unchanged.
shared int seq, x, y;

thread writer {
  for (int round = 1; round <= 2; round++) {
    seq++;
    x = round;
    y = round;
    seq++;
  }
}

thread reader {
  int before, a, b;
  do {
    before = seq;
    a = x;
    b = y;
  } while (before % 2 == 1 || seq != before);
  assert(a == b);
}
