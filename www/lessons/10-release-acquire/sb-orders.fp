// Each writes, and then reads.
shared atomic int x, y;

thread a {
  store(x, 1, release);
  int saw = load(y, acquire);
}

thread b {
  store(y, 1, release);
  int saw = load(x, acquire);
}

final {
  assert(a.saw == 1 || b.saw == 1);
}
