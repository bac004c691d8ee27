/* title: Counting barrier
   group: Lock-free programs
   question: Can a thread pass the barrier and miss
     another's work?
   look: The locked addition makes each write land
     before its thread is counted.
   verdicts: sc=safe tso=safe pso=safe */

// A barrier for one use: nobody passes until all
// N have arrived.
shared int arrived;
shared bool worked[N];

threads any {
  worked[me] = true;
  fetch_add(arrived, 1);
  await(arrived == N);
  for (q in threads) {
    assert(worked[q]);
  }
}
