/* title: A reference count
   group: Memory orders: Arm and C11
   question: Can a thread use the object after another
     has freed it?
   look: Each drop is a release, and the last one
     acquires. Take out the fence, and the free races.
   verdicts: sc=safe tso=safe pso=safe arm=safe
     c11=safe
   opens: c11 */

// Each owner uses the object and drops it. The
// last one frees it.
shared atomic int owners = 2;
shared int object = 42;

threads 2 {
  assert(object == 42);
  if (fetch_add(owners, -1, release) == 1) {
    fence(acquire);
    object = 0;
  }
}
