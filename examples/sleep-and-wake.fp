/* title: Sleeping and waking
   group: Lock-free programs
   question: Can the sleeper be woken, and find no
     work?
   look: Under TSO each can miss the other, and the
     sleeper is never woken. Under PSO the wake-up can
     also overtake the work.
   verdicts: sc=safe tso=safe pso=unsafe
   hangs: tso */

// Each side writes, and then looks at the other.
shared bool work, sleeping, wake;

thread sleeper {
  sleeping = true;
  if (!work) {
    await(wake);
  }
  assert(work);
}

thread waker {
  work = true;
  if (sleeping) {
    wake = true;
  }
}
