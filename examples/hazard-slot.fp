/* title: A hazard pointer
   group: Lock-free programs
   question: Can the reader use a node that has been
     freed?
   look: The second look can overtake the store of the
     hazard. That is why real ones have a fence there.
   verdicts: sc=safe tso=unsafe pso=unsafe */

// The reader announces the node that it will use,
// and checks that it is still current. The writer
// frees no node that is announced.
shared int current = 1, hazard;
shared bool freed[3];

thread reader {
  int node;
  do {
    node = current;
    hazard = node;
  } while (current != node);
  assert(!freed[node]);
  hazard = 0;
}

thread writer {
  int old = swap(current, 2);
  await(hazard != old);
  freed[old] = true;
}
