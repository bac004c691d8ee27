// Fill in the data, then say so.
shared int data;
shared bool ready;

thread writer {
  data = 42;
  ready = true;
}

thread reader {
  await(ready);
  assert(data == 42);
}
