/* title: A flag with release and acquire
   group: Memory orders: Arm and C11
   question: Can the reader see the flag, and yet miss
     the data?
   look: The cycle shows why both are needed. Make
     either relaxed, and it breaks.
   verdicts: sc=safe tso=safe pso=safe arm=safe
     c11=safe
   opens: c11 */

// The release publishes all that came before it,
// to the acquire that reads it.
shared int data;
shared atomic bool flag;

thread writer {
  data = 1;
  store(flag, true, release);
}

thread reader {
  await(load(flag, acquire));
  assert(data == 1);
}
