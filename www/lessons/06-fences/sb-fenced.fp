// Each writes, waits, and then reads.
shared int x, y;

thread a {
  x = 1;
  fence();
  int saw = y;
}

thread b {
  y = 1;
  fence(); // b's
  int saw = x;
}

final {
  assert(a.saw == 1 || b.saw == 1);
}
