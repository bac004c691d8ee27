// Rust: count.fetch_add(1, Relaxed);
shared atomic int count;

threads 2 {
  fetch_add(count, 1, relaxed);
}

final {
  assert(count == 2);
}
