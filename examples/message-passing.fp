/* title: Data, then a flag
   group: First programs
   question: Can the reader see the flag, and yet miss
     the data?
   look: TSO lands a thread's writes in order. PSO
     lets the flag overtake the data.
   verdicts: sc=safe tso=safe pso=unsafe */

// The writer fills in the data, then says so.
shared int data;
shared bool ready;

thread writer {
  data = 42;
  ready = true;
}

thread reader {
  await(ready);
  assert(data == 42);
}
