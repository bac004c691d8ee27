/* title: A counter by compare-and-swap
   group: Lock-free programs
   question: Can an increment be lost?
   look: A thread that was overtaken fails its cas,
     and starts again from the new value.
   verdicts: sc=safe tso=safe pso=safe */

// Read, add, and write back only if nobody else
// has.
shared int count;

threads any {
  int seen;
  do {
    seen = count;
  } while (!cas(count, seen, seen + 1));
}

final {
  assert(count == N);
}
