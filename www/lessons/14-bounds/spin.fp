shared atomic bool held;

threads any {
  loop {
    while (swap(held, true, acquire)) {}
    critical;
    store(held, false, release);
  }
}
