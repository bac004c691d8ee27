/* title: A spinlock with its orders
   group: Memory orders: Arm and C11
   question: Can the count come out wrong, or race?
   look: Acquire to lock, and release to unlock. Make
     either relaxed, and the count races.
   verdicts: sc=safe tso=safe pso=safe arm=safe
     c11=safe
   opens: c11 */

// A failed swap writes what was there, so the
// spin costs no bound.
shared atomic bool lock;
shared int count;

threads 2 {
  while (swap(lock, true, acquire)) {}
  count++;
  store(lock, false, release);
}

final {
  assert(count == 2);
}
