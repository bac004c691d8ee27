/* title: MCS queue lock
   group: Locks, as programs
   question: Can two threads be in the critical
     section at once?
   look: It always excludes, but under PSO a late
     store can undo the hand-over, and it hangs.
   verdicts: sc=safe tso=safe pso=safe
   hangs: pso */

// The queue lock of Mellor-Crummey and Scott
// (1991). Each thread spins on its own flag,
// which the one ahead clears.
shared thread tail;
shared thread next[N];
shared bool waiting[N];

void lock() {
  next[me] = none;
  thread ahead = swap(tail, me);
  if (ahead != none) {
    waiting[me] = true;
    next[ahead] = me;
    await(!waiting[me]);
  }
}

void unlock() {
  if (next[me] == none) {
    if (cas(tail, me, none)) {
      return;
    }
    await(next[me] != none);
  }
  waiting[next[me]] = false;
}

threads 2 {
  loop {
    lock();
    critical;
    unlock();
  }
}
