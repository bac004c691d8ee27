// Each writes, and then reads.
shared int x, y;

thread a {
  x = 1;
  int saw = y;
}

thread b {
  y = 1;
  int saw = x;
}

final {
  assert(a.saw == 1 || b.saw == 1);
}
