shared thread leader;

// Of all the threads that call it,
// exactly one should be told true.
bool elect() {
  if (leader == none) leader = me;
  return leader == me;
}

thread ann {
  bool won = elect();
}

thread bob {
  bool won = elect();
}

final {
  assert(ann.won != bob.won);
}
