/* title: Ticket lock
   group: Locks, as programs
   question: Can two threads be in the critical
     section at once?
   look: Only the holder writes the number being
     served, so a plain store will do.
   verdicts: sc=safe tso=safe pso=safe */

// Take a number, and wait for it to be called.
shared int next, serving;

threads any {
  loop {
    int ticket = fetch_add(next, 1);
    await(serving == ticket);
    critical;
    serving = ticket + 1;
  }
}
