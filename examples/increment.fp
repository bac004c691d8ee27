/* title: Two increments
   group: First programs
   question: Can two increments add up to less than
     two?
   look: An increment is a load and then a store, and
     the other thread can come between them.
   verdicts: sc=unsafe tso=unsafe pso=unsafe */

// Each of two threads adds one.
shared int x;

threads 2 {
  x++;
}

final {
  assert(x == 2);
}
