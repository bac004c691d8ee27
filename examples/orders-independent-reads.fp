/* title: Independent reads of independent writes
   group: Memory orders: Arm and C11
   question: Can two readers see two writes in
     opposite orders?
   look: No machine here allows it, and yet C11 does,
     unless all is seq_cst.
   verdicts: sc=safe tso=safe pso=safe arm=safe
     c11=unsafe
   opens: c11 */

// Two writers, and two readers that look in
// opposite orders.
shared atomic int x, y;

thread w1 {
  store(x, 1, release);
}

thread w2 {
  store(y, 1, release);
}

thread r1 {
  int a = load(x, acquire);
  int b = load(y, acquire);
}

thread r2 {
  int a = load(y, acquire);
  int b = load(x, acquire);
}

final {
  assert(!(r1.a == 1 && r1.b == 0 && r2.a == 1 && r2.b == 0));
}
