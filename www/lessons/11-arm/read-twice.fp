shared int x;

thread writer {
  x = 1;
}

thread reader {
  int first = x;
  int second = x;
  assert(!(first == 1 && second == 0));
}
