shared int x, y;

thread a {
  int saw = x;
  y = 1;
}

thread b {
  int saw = y;
  x = 1;
}

final {
  assert(!(a.saw == 1 && b.saw == 1));
}
