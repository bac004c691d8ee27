/* title: A sequence lock with its fences
   group: Memory orders: Arm and C11
   question: Can the reader accept half of a write?
   look: The data must be atomic too, and a fence on
     each side keeps it within the count.
   verdicts: sc=safe tso=safe pso=safe arm=safe
     c11=safe
   opens: c11 */

// One write, and one try at reading it.
shared atomic int seq, x, y;

thread writer {
  store(seq, 1, relaxed);
  fence(release);
  store(x, 1, relaxed);
  store(y, 1, relaxed);
  store(seq, 2, release);
}

thread reader {
  int before = load(seq, acquire);
  int a = load(x, relaxed);
  int b = load(y, relaxed);
  fence(acquire);
  int after = load(seq, relaxed);
  if (before % 2 == 0 && after == before) {
    assert(a == b);
  }
}
