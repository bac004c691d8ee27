/* title: Burns's one-bit lock
   group: Locks, as programs
   question: Can two threads be in the critical
     section at once?
   look: The loops over the other threads are not
     atomic, and still it holds for any number of
     them.
   verdicts: sc=safe tso=safe pso=safe */

// Burns's lock, with one bit for each thread:
// give way to lower threads, and wait for higher
// ones.
shared bool flag[N];

bool lower_is_up() {
  for (q in others) {
    if (q < me && flag[q]) {
      return true;
    }
  }
  return false;
}

threads any {
  loop {
    do {
      flag[me] = false;
      while (lower_is_up()) {}
      flag[me] = true;
      fence();
    } while (lower_is_up());
    for (q in others) {
      if (me < q) {
        await(!flag[q]);
      }
    }
    critical;
    flag[me] = false;
  }
}
