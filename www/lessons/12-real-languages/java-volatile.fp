// Java: volatile int count; count++;
shared atomic int count;

threads 2 {
  int seen = load(count, seq_cst);
  store(count, seen + 1, seq_cst);
}

final {
  assert(count == 2);
}
