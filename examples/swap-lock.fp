/* title: Test-and-set lock and a counter
   group: Locks, as programs
   question: Can two threads get in at once, or the
     count come out wrong?
   look: Under PSO it still excludes, but the release
     can land before the count does.
   verdicts: sc=safe tso=safe pso=unsafe */

// A test-and-set lock protects a counter. It is
// freed by a plain store, as on x86.
shared bool locked;
shared int count;

void lock() {
  while (swap(locked, true)) {}
}

void unlock() {
  locked = false;
}

threads any {
  lock();
  critical {
    count++;
  }
  unlock();
}

final {
  assert(count == N);
}
