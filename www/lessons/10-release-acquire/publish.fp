shared int data;
shared atomic bool ready;

thread writer {
  data = 42;
  store(ready, true, release);
}

thread reader {
  await(load(ready, acquire));
  assert(data == 42);
}
