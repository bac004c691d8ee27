shared int data;
shared bool ready;

thread writer {
  data = 42;
  ready = true;
}

thread reader {
  await(ready);
  fence();
  assert(data == 42);
}
