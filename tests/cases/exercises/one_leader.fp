// While the winner has yet to count itself, some thread has not ended.
shared thread leader;
shared int leaders;

threads any {
  if (cas(leader, none, me)) leaders++;
}

final { assert(leaders == 1); }
