// The data is torn only while its
// owner holds the lock.
shared bool held, torn;

threads 2 {
  while (swap(held, true)) {}
  assert(!torn);
  torn = true;
  torn = false;
  held = false;
}
