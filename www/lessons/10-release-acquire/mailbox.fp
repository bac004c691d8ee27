shared int letter;
shared atomic bool full;
shared atomic int trips;

thread sender {
  letter = 1;
  store(full, true, seq_cst);
  fetch_add(trips, 1, seq_cst);
  await(!load(full, seq_cst));
  letter = 2; // It is used again.
}

thread receiver {
  await(load(full, seq_cst));
  assert(letter == 1);
  store(full, false, seq_cst);
  fetch_add(trips, 1, seq_cst);
}

final {
  assert(trips == 2);
}
