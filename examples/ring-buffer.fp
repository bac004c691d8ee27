/* title: Ring buffer
   group: Lock-free programs
   question: Can an item come out wrong, or out of
     order?
   look: It needs no locked step at all. Under PSO the
     tail can move before the slot is filled.
   verdicts: sc=safe tso=safe pso=unsafe */

// Lamport's queue, for one producer and one
// consumer.
const SIZE = 3;
const ITEMS = 5;
shared int slot[SIZE];
shared int head, tail;

void put(int item) {
  int t = tail;
  await((t + 1) % SIZE != head);
  slot[t] = item;
  tail = (t + 1) % SIZE;
}

int get() {
  int h = head;
  await(tail != h);
  int item = slot[h];
  head = (h + 1) % SIZE;
  return item;
}

thread producer {
  for (int i = 1; i <= ITEMS; i++) {
    put(i);
  }
}

thread consumer {
  for (int i = 1; i <= ITEMS; i++) {
    assert(get() == i);
  }
}
