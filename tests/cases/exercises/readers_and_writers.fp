// The first reader in locks the writers out, and the last one out lets them in.
shared bool mutex, room, writing;
shared int inside;

threads any readers {
  loop {
    while (swap(mutex, true)) {}
    inside++;
    if (inside == 1) { while (swap(room, true)) {} }
    fence();
    mutex = false;

    assert(!writing);

    while (swap(mutex, true)) {}
    inside--;
    if (inside == 0) room = false;
    fence();
    mutex = false;
  }
}

threads any writers {
  loop {
    while (swap(room, true)) {}
    writing = true;
    writing = false;
    fence();
    room = false;
  }
}
