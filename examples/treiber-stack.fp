/* title: Treiber's stack and ABA
   group: Lock-free programs
   question: Can a node that was popped come back on
     top?
   look: The top is A, then B, then A again, so a cas
     that should fail succeeds. No fence helps.
   verdicts: sc=unsafe tso=unsafe pso=unsafe */

// Treiber's stack holds nodes 1 and 2, and 0 ends
// it. Nodes are reused.
shared int top = 1;
shared int next[3] = {0, 2, 0};

int pop() {
  loop {
    int node = top;
    if (node == 0 || cas(top, node, next[node])) {
      return node;
    }
  }
}

void push(int node) {
  int old;
  do {
    old = top;
    next[node] = old;
  } while (!cas(top, old, node));
}

thread slow {
  pop();
}

thread quick {
  int first = pop();
  int kept = pop();
  push(first);
}

final {
  assert(quick.kept == 0 || top != quick.kept);
}
