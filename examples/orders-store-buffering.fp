/* title: Store buffering, with release and acquire
   group: Memory orders: Arm and C11
   question: Can each thread miss the other's store?
   look: Release and acquire do not keep a store
     before a later load. Only seq_cst does.
   verdicts: sc=safe tso=unsafe pso=unsafe arm=unsafe
     c11=unsafe
   opens: c11 */

// Each thread stores, and then loads.
shared atomic int x, y;

thread a {
  store(x, 1, release);
  int r = load(y, acquire);
}

thread b {
  store(y, 1, release);
  int r = load(x, acquire);
}

final {
  assert(a.r == 1 || b.r == 1);
}
