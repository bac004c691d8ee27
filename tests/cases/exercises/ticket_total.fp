// Four counters count the threads, and two of them are compared with N.
shared int next, serving, total;

threads any {
  int ticket = fetch_add(next, 1);
  await(serving == ticket);
  total += 2;
  fence();
  serving++;
}

final { assert(total == 2 * N); }
