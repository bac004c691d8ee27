shared int data;
shared bool ready;

thread writer {
  data = 42;
  fence();
  ready = true;
}

thread reader {
  await(ready);
  assert(data == 42);
}
