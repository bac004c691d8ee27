// What New starts from. Each is whole, so it can be run before it is changed.

export interface Template {
  title: string;
  about: string;
  name: string;
  source: string;
}

export const TEMPLATES: Template[] = [
  {
    title: "A lock",
    about: "Any number of threads, of which one at a time may be in the critical section.",
    name: "lock.fp",
    source: `shared bool locked;

threads any {
  loop {
    while (swap(locked, true)) {}
    critical;
    locked = false;
  }
}
`,
  },
  {
    title: "Two roles",
    about: "Threads with code of their own, and an assertion.",
    name: "roles.fp",
    source: `shared int data;
shared bool ready;

thread writer {
  data = 1;
  ready = true;
}

thread reader {
  await(ready);
  assert(data == 1);
}
`,
  },
  {
    title: "A result",
    about: "Threads that end, and a check of what they leave.",
    name: "result.fp",
    source: `shared int count;

threads 2 {
  fetch_add(count, 1);
}

final {
  assert(count == 2);
}
`,
  },
  {
    title: "A model",
    about: "Guarded transitions, in the language that programs are translated to.",
    name: "model.cub",
    source: `type place = Idle | Crit
array PC[proc] : place
weak var Locked : bool

init (p) { PC[p] = Idle && Locked = False }

unsafe (p q) { PC[p] = Crit && PC[q] = Crit }

(* It reads and writes: one locked step. *)
transition enter ([p])
requires { PC[p] = Idle && Locked = False }
{ PC[p] := Crit; Locked := True }

transition leave ([p])
requires { PC[p] = Crit }
{ PC[p] := Idle; Locked := False }
`,
  },
  {
    title: "A litmus test",
    about: "A few x86 instructions, and a final state to ask about.",
    name: "test.litmus",
    source: `X86 test
{ x=0; y=0; }
 P0          | P1          ;
 MOV [x],$1  | MOV [y],$1  ;
 MOV EAX,[y] | MOV EAX,[x] ;
exists (0:EAX=0 /\\ 1:EAX=0)
`,
  },
];
