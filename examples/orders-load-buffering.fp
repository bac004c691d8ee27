/* title: Load buffering
   group: Memory orders: Arm and C11
   question: Can each load see the store that follows
     the other?
   look: Arm lets a store overtake an earlier load.
     RC11 forbids it, to keep values from causing
     themselves.
   verdicts: sc=safe tso=safe pso=safe arm=unsafe
     c11=safe
   opens: arm */

// Each thread loads, and then stores.
shared atomic int x, y;

thread a {
  int r = load(x, relaxed);
  store(y, 1, relaxed);
}

thread b {
  int r = load(y, relaxed);
  store(x, 1, relaxed);
}

final {
  assert(a.r == 0 || b.r == 0);
}
