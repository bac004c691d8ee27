// A ticket lock whose numbers go round:
// 0, 1, 2, 0, ...
shared atomic int next, now;

threads any {
  int mine = fetch_add(next, 1) % 3;
  await(now == mine);
  critical;
  now = (mine + 1) % 3;
}
