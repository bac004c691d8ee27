shared atomic int next, now;
shared int count;

void lock() {
  int mine = fetch_add(next, 1, seq_cst);
  await(load(now, seq_cst) == mine);
}

void unlock() {
  int mine = load(now, seq_cst);
  store(now, mine + 1, seq_cst);
}

threads 3 {
  lock();
  count++;
  unlock();
}

final {
  assert(count == 3);
}
