shared thread leader;

bool elect() {
  cas(leader, none, me);
  return leader == me;
}

thread ann {
}
