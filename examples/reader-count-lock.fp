/* title: Readers-writer lock
   group: Locks, as programs
   question: Can a reader see half of a write?
   look: The readers need no fence, since each locked
     step is one. TSO needs the writer's first, and
     PSO both.
   verdicts: sc=safe tso=safe pso=safe */

// Readers count themselves in and back off from
// the writer, who waits for the count to reach 0.
shared int readers;
shared bool writing;
shared bool x, y;

void read_lock() {
  loop {
    fetch_add(readers, 1);
    if (!writing) {
      return;
    }
    fetch_add(readers, -1);
    await(!writing);
  }
}

thread writer {
  loop {
    writing = true;
    fence();
    await(readers == 0);
    x = !x;
    y = !y;
    fence();
    writing = false;
  }
}

threads any {
  loop {
    read_lock();
    assert(x == y);
    fetch_add(readers, -1);
  }
}
