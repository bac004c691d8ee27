// The total follows only from what each thread weighs once all have ended.
shared bool lock;
shared int total;

threads any {
  for (int round = 0; round < 2; round++) {
    while (swap(lock, true)) {}
    total++;
    fence();
    lock = false;
  }
}

final { assert(total == 2 * N); }
