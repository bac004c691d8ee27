// Wait until it is free, then take it.
shared bool held;

threads 2 {
  while (held) {}
  held = true;
  critical;
  held = false;
}
