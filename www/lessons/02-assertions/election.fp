shared thread leader;

// Of all the threads that call it,
// exactly one should be told true.
bool elect() {
  if (leader == none) leader = me;
  return leader == me;
}

// Write your test from here on.
thread ann {
}
