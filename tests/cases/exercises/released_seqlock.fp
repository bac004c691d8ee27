// A seqlock whose writer has only release stores. Under PSO, its lemmas speak of store fences.
shared atomic int seq, a, b;

thread writer {
  store(seq, load(seq, relaxed) + 1, release);
  store(a, 1, release);
  store(b, 1, release);
  store(seq, load(seq, relaxed) + 1, release);
}

threads any readers {
  int before, x, y;
  do {
    before = load(seq, acquire);
    x = load(a, acquire);
    y = load(b, acquire);
  } while (load(seq, acquire) != before || before % 2 == 1);
  assert(x == y);
}
