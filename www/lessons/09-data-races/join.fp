shared int done;

void finish() {
  done = done + 1;
}

void wait_for_both() {
  await(done == 2);
}

// The test: two halves of one job.
shared int half[2];

threads 2 {
  half[me] = 21;
  finish();
}

thread boss {
  wait_for_both();
  assert(half[0] + half[1] == 42);
}
