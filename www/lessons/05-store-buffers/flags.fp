// Raise my flag, and go in if yours
// is down.
shared bool want[N];

threads 2 {
  want[me] = true;
  if (!want[other]) {
    critical;
  }
  want[me] = false;
}
