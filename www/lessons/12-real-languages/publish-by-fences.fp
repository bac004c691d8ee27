shared int data;
shared atomic bool ready;

thread writer {
  data = 42;
  fence(release);
  store(ready, true, relaxed);
}

thread reader {
  await(load(ready, relaxed));
  fence(acquire);
  assert(data == 42);
}
