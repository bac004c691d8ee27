// Raise my flag, then wait until
// yours is down.
shared bool want[N];

threads 2 {
  want[me] = true;
  while (want[other]) {}
  critical;
  want[me] = false;
}
