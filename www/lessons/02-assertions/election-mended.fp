shared thread leader;

// Of all the threads that call it,
// exactly one is told true.
bool elect() {
  cas(leader, none, me);
  return leader == me;
}

thread ann {
}
