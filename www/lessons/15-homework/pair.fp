// The writer keeps the two equal. Can
// a reader see them differ?
shared int left, right;

thread writer {
  for (int n = 1; n <= 2; n++) {
    left = n;
    right = n;
  }
}

thread reader {
  int l = left;
  int r = right;
  assert(l == r);
}
