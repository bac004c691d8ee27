/* title: Two flags
   group: First programs
   question: Can both threads be in the critical
     section at once?
   look: No order of the four steps lets both in. But
     each write can wait in a store buffer while its
     thread reads on.
   verdicts: sc=safe tso=unsafe pso=unsafe */

// Each thread raises its own flag, and
// goes in only if the other's is down.
shared bool flag[N];

threads 2 {
  flag[me] = true;
  if (!flag[other]) {
    critical;
  }
}
