// The first to come goes in. A later
// one waits until the first is out.
shared atomic bool taken, out;

threads any {
  if (swap(taken, true)) {
    await(out);
  }
  critical;
  out = true;
}
