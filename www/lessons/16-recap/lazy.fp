// Make the value once, when it is
// first needed.
shared atomic bool held;
shared bool made;
shared int value;

threads 2 {
  if (!made) {
    while (swap(held, true, acquire)) {}
    if (!made) {
      value = 42;
      made = true;
    }
    store(held, false, release);
  }
  assert(value == 42);
}
