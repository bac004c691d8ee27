shared int slot[2], newest;

thread writer {
  slot[1] = 42;
  fence();
  newest = 1;
}

thread reader {
  int i = newest;
  int got = slot[i];
  assert(!(i == 1 && got == 0));
}
