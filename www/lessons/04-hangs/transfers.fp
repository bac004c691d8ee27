shared bool held[3];
shared int money[3] = 5;

void lock(int account) {
  while (swap(held[account], true)) {}
}

void lock_both(int a, int b) {
  lock(a);
  lock(b);
}

// The test: 0 pays 1, 1 pays 2, 2 pays 0.
threads 3 {
  int to = (me + 1) % 3;
  lock_both(me, to);
  money[me]--;
  money[to]++;
  held[me] = false;
  held[to] = false;
}

final {
  assert(money[0] == 5 && money[1] == 5
      && money[2] == 5);
}
