/* title: A plain flag
   group: Memory orders: Arm and C11
   question: Can the reader see the flag, and yet miss
     the data?
   look: It works on x86, fails on Arm, and in C is a
     data race on any machine.
   verdicts: sc=safe tso=safe pso=unsafe arm=unsafe
     c11=unsafe
   opens: c11 */

// The flag is an ordinary variable.
shared int data;
shared bool flag;

thread writer {
  data = 1;
  flag = true;
}

thread reader {
  await(flag);
  assert(data == 1);
}
