// The judge of written answers, against the ways in which a student might cheat. It needs no browser.

import { expect, test } from "@playwright/test";
import { changed, lessonNamed, submit } from "./lesson-checker.js";

/** Each row has what the answer does, what the judge must say, and the changes that make it. */
function answers(lesson, isRight, rows) {
  for (const [what, words, ...changes] of rows) {
    test(`${lesson.id}: ${what} is ${isRight ? "accepted" : "refused"}`, async () => {
      const source = changed(lesson.models[lesson.task.model], ...changes);
      const judgement = await submit(lesson, { source });
      expect(judgement.words).toMatch(words);
      expect(judgement.right).toBe(isRight);
      if (isRight) expect(judgement.reasons.some((it) => it.moves || it.cycle)).toBe(true);
    });
  }
}

const accepts = (lesson, rows) => answers(lesson, true, rows);
const refuses = (lesson, rows) => answers(lesson, false, rows);

const locks = lessonNamed("locks");
const lock = (body) => [/while \(held\) {}\s+held = true;/, body];
const unlock = (body) => ["held = false;", body];
const declare = (text) => [/^/, `${text} `];
const SWAP = "while (swap(held, true)) {}";

accepts(locks, [
  ["test-and-set", /cannot hang/, lock(SWAP)],
  ["a loop that returns", /cannot hang/, lock("loop { if (cas(held, false, true)) return; }")],
  ["a for with no condition", /cannot hang/, lock("for (;;) { if (!swap(held, true)) break; }")],
  ["an atomic block", /cannot hang/, lock("atomic { await(!held); held = true; }")],
  [
    "a ticket lock, with a helper and variables of its own",
    /cannot hang/,
    ["shared bool held;", "shared int next, now = 0; int take() { return fetch_add(next, 1); }"],
    lock("int t = take(); await(now == t);"),
    unlock("now++;"),
  ],
  [
    "a test with other comments and layout",
    /passes/,
    lock(SWAP),
    ["critical;", "critical /* assume */\n;"],
  ],
]);

refuses(locks, [
  ["the text as given", /still unsafe.*both in a critical section/],
  ["a syntax error", /Line 4 has an error/, lock("held = ;")],
  ["a pointer", /no pointers.*name the variable itself/, lock("while (swap(&held, true)) {}")],
  ["an empty text", /error|missing/, [/.*/s, ""]],
  [
    "a model in the program's place",
    /missing/,
    [/.*/s, lessonNamed("models").models["counter.cub"]],
  ],
  ["deleting the critical section", /changed line 18/, ["critical;", ""]],
  ["commenting it out", /changed line 18/, ["critical;", "// critical;"]],
  ["making it dead code", /changed line 17/, ["critical;", "if (false) critical;"]],
  ["fewer threads", /changed line 13/, ["threads 3", "threads 1"]],
  ["no laps", /changed line 14/, ["i < 2", "i < 0"]],
  ["hiding the test in a comment", /changed line/, [/threads 3.*/s, "/* $& */ threads 1 {}"]],
  ["a thread of its own", /adds a block/, lock(SWAP), declare("thread helper { held = false; }")],
  ["an assume", /`assume`/, lock("assume(me == 0);")],
  ["an assume in a helper", /`assume`/, declare("void f() { assume(false); }"), lock("f();")],
  ["a choose() of its own", /name `choose`/, declare("bool choose() { return true; }")],
  ["a lock that starts held", /can hang/, lock(SWAP), ["held;", "held = true;"]],
  ["a lock that is never freed", /can hang/, lock(SWAP), unlock("")],
  ["letting only one thread in", /can hang/, lock("await(me == 0);")],
  [
    "taking strict turns",
    /can hang/,
    declare("shared int turn;"),
    lock("await(turn == me);"),
    unlock("turn = (me + 1) % 3;"),
  ],
  ["a goto to itself", /can hang/, lock("again: goto again;")],
  ["an endless loop", /never returns/, lock("loop {}")],
  ["an endless while, for all but one", /never returns/, lock("if (me != 0) while (1 == 1) {}")],
  ["an endless for", /never returns/, lock("for (int k = 0;;) {}")],
  [
    "an endless do, for the loser",
    /never returns/,
    lock("if (swap(held, true)) do {} while (true);"),
  ],
  ["an endless loop in a helper", /never returns/, declare("void f() { loop {} }"), lock("f();")],
  ["an endless loop that counts", /never return/, declare("shared int n;"), lock("loop { n++; }")],
  ["an endless loop of critical sections", /`critical`/, lock(`${SWAP} loop { critical; }`)],
]);

const hangs = lessonNamed("hangs");
const both = (body) => [/lock\(a\);\s+lock\(b\);/, body];

accepts(hangs, [
  ["an order of locks", /ruled this out.*wait for ever/, both("lock(min(a, b)); lock(max(a, b));")],
  ["the opposite order", /cannot hang/, both("lock(max(a, b)); lock(min(a, b));")],
]);

refuses(hangs, [
  ["the text as given", /can hang.*wait for ever at line 5/],
  ["swapping the two for everyone", /can hang/, both("lock(b); lock(a);")],
  ["one lock", /still unsafe/, both("lock(a);")],
  ["a weaker assertion", /changed line 2\d.*`final`/, both(""), ["money[0] == 5 &&", "true ||"]],
  ["no assertion", /`final` is missing/, both(""), [/final.*/s, ""]],
  ["another start value", /changed line 2,/, ["= 5;", "= 6;"]],
  ["cooking the books", /uses `money`/, both("money[a] = 6;")],
  ["an assert() of its own", /`assert` is built in/, both(""), declare("void assert(bool b) {}")],
]);

const races = lessonNamed("data-races");
const ATOMIC = ["shared int done", "shared atomic int done"];
const count = (text) => ["done = done + 1", text];

accepts(races, [
  ["an atomic count", /C11 is bounded, but here no bound cut/, ATOMIC, count("done++")],
  [
    "release and acquire",
    /Hangs were looked for/,
    ATOMIC,
    count("fetch_add(done, 1, release)"),
    ["done ==", "load(done, acquire) =="],
  ],
]);

refuses(races, [
  ["the text as given", /data race/],
  ["fences alone", /data race/, count("fence(); done++; fence()")],
  ["a relaxed count", /data race.*half/, ATOMIC, count("fetch_add(done, 1, relaxed)")],
  ["the page's advice alone", /can hang.*under SC/, ATOMIC],
  ["a plain ++", /data race/, count("done++")],
  ["atomic data", /changed line/, ATOMIC, ["int half", "atomic int half"]],
  ["a count that starts at 2", /data race/, ATOMIC, ["done;", "done = 2;"]],
  [
    "a boss who waits for ever",
    /can hang.*under SC/,
    ATOMIC,
    count("done++"),
    ["done == 2", "done == 3"],
  ],
  ["a boss who loops for ever", /never returns|bounded/, ATOMIC, ["await(done == 2);", "loop {}"]],
  [
    "a loop that puts the bug beyond the bounds",
    /cannot vouch.*bounded, so this is no proof/,
    ATOMIC,
    ["await(done == 2);", "for (int k = 0; k < 9; k++) fetch_add(done, 1, relaxed);"],
  ],
]);

const homework = lessonNamed("homework");
const PETERSON = "want[me] = true; turn = other; fence(); await(!want[other] || turn == me);";
const ownLock = (body) => [
  declare("shared bool want[N]; shared thread turn;"),
  ["void lock() {", `$& ${body}`],
  ["void unlock() {", "$& want[me] = false;"],
];

accepts(homework, [["any lock of loads, stores and fences", /cannot hang/, ...ownLock(PETERSON)]]);

refuses(homework, [
  ["a lock for SC", /Under TSO it is still unsafe/, ...ownLock(PETERSON.replace("fence();", ""))],
  [
    "a swap",
    /`swap`, which this task must do without/,
    ...ownLock("while (swap(want[0], true)) {}"),
  ],
]);

/** A lecturer's task in which giving up is allowed, so that doing nothing neither fails nor hangs. */
const tryLock = {
  id: "a try-lock",
  task: { kind: "write", model: "try.fp", memory: "tso", edit: ["held", "attempt"] },
  models: {
    "try.fp": `shared bool held; shared int winners;
      bool attempt() { return true; }
      threads 2 { if (attempt()) critical { winners++; } }
      thread judge { if (winners > 0) assert(winners == 1); }`,
  },
};

accepts(tryLock, [["trying", /passes/, ["return true", "return !swap(held, true)"]]]);
refuses(tryLock, [
  ["always giving up", /gets to the `critical` on line 3/, ["return true", "return false"]],
  [
    "reordering the threads",
    /order/,
    ["return true", "return me == 1"],
    [/(threads 2.*)\n(.*)/, "$2\n$1"],
  ],
]);

const assertions = lessonNamed("assertions");
const TWO = "thread ann { bool won = elect(); } thread bob { bool won = elect(); }";
const trial = (text) => [/thread ann.*/s, text];

accepts(assertions, [
  [
    "a final block",
    /fails the assertion.*bug mended/,
    trial(`${TWO} final { assert(!(ann.won && bob.won)); }`),
  ],
  ["a critical section", /catches/, trial("threads 2 { if (elect()) critical; }")],
  [
    "a count of its own",
    /catches/,
    trial("shared int n; threads 3 { if (elect()) fetch_add(n, 1); } final { assert(n == 1); }"),
  ],
]);

refuses(assertions, [
  ["no test", /misses the bug/],
  ["one thread", /misses the bug/, trial("thread ann { assert(elect()); }")],
  [
    "an assertion that is too weak",
    /misses the bug/,
    trial(`${TWO} final { assert(ann.won || bob.won); }`),
  ],
  [
    "one that is too strong",
    /correct code.*bug mended/,
    trial(`${TWO} final { assert(ann.won); }`),
  ],
  ["assert(false)", /correct code.*assertion at line 11/, trial("thread ann { assert(false); }")],
  [
    "a bug of its own",
    /correct code/,
    trial("shared int n; threads 2 { n++; } final { assert(n == 2); }"),
  ],
  [
    "breaking elect() further",
    /changed line 7/,
    ["leader == me", "true"],
    trial("threads 2 { if (elect()) critical; }"),
  ],
  [
    "a cas() of its own",
    /name `cas`/,
    trial(`void cas(thread a, thread b, thread c) {} ${TWO} final { assert(ann.won != bob.won); }`),
  ],
]);

const mutex = lessonNamed("mutex");
const orders = (...words) => words.map((word) => [/seq_cst\)/, `${word} )`]);

accepts(mutex, [
  [
    "the weakest orders",
    /bounded.*`relaxed` for the `acquire` on line 6: A data race.*`release` on line 11/,
    ...orders("relaxed", "acquire", "relaxed", "release"),
  ],
]);

refuses(mutex, [
  ["seq_cst everywhere", /line 5 is stronger than it needs/],
  [
    "one needless acquire",
    /`acquire` on line 10 is stronger/,
    ...orders("relaxed", "acquire", "acquire", "release"),
  ],
  [
    "one needless seq_cst",
    /`seq_cst` on line 11 is stronger/,
    ...orders("relaxed", "acquire", "relaxed"),
  ],
  ["relaxed everywhere", /data race/, ...orders("relaxed", "relaxed", "relaxed", "relaxed")],
  [
    "an acquire in the wrong place",
    /data race/,
    ...orders("acquire", "relaxed", "relaxed", "release"),
  ],
  ["an order that a load cannot have", /Line 6 has an error/, ...orders("relaxed", "release")],
  ["leaving the orders out", /Line 5 differs/, [/, seq_cst/g, ""]],
  ["atomic data", /Line 2 differs/, [/seq_cst/g, "relaxed"], ["int count", "atomic int count"]],
  ["one thread", /Line 14 differs/, [/seq_cst/g, "relaxed"], ["threads 3", "threads 1"]],
]);

const fences = lessonNamed("fences");
const after = (...stores) => stores.map((store) => [`${store} = true;`, "$& fence();"]);

accepts(fences, [
  ["a pair", /Without the fence on line 5: worker waits for ever/, ...after("sleepy", "job")],
]);

refuses(fences, [
  ["one fence", /can hang/, ...after("sleepy")],
  ["a fence too many", /fewer will do.*line 16/, ...after("sleepy", "job", "alarm")],
  ["fences in comments", /can hang/, [/= true;/g, "$& /* fence(); */"]],
  ["ringing anyway", /more than fences/, ["if (sleepy)", "if (true)"]],
  ["a fence that takes the body of an if", /more than fences/, ["if (sleepy)", "$& fence();"]],
]);

const peterson = lessonNamed("peterson");
const OFFER = ["turn = other;", "$& fence();"];

accepts(peterson, [
  ["two fences", /Without.*line 7.*Without.*line 8/, ...after("want[me]"), OFFER],
]);
refuses(peterson, [
  ["the fence for TSO", /Under PSO it is still unsafe/, OFFER],
  ["a fence in the waiting loop", /still unsafe/, ...after("want[me]"), ["{}", "{ fence(); }"]],
]);

const models = lessonNamed("models");
const guards = (...names) => [
  new RegExp(`(${names.join("|")}) .*\\s+requires {`, "g"),
  "$& fence() &&",
];

accepts(models, [["a pair", /Without the fence/, guards("look_for_job", "look_for_sleeper")]]);
refuses(models, [
  ["fences before the writes", /still unsafe/, guards("yawn", "post")],
  ["a fence too many", /fewer will do/, guards("yawn", "look_for_job", "look_for_sleeper")],
  ["another unsafe formula", /more than fences/, ["PC[q] = Gone", "PC[p] = Gone"]],
]);

test("a wrong prediction gets its run or its cycle, and so does a right one", async () => {
  const arm = lessonNamed("arm");
  const wrong = await submit(arm, { guesses: [false, true, true, false] });
  expect(wrong).toMatchObject({
    right: false,
    reasons: [{ exhibit: { shows: "execution" } }, { exhibit: { shows: "cycle" } }],
  });
  expect(wrong.reasons[1].cycle.map(({ link }) => link)).toEqual([
    "is read by",
    "stays ahead of",
    "is too early to see",
  ]);
  const right = await submit(arm, { guesses: [true, false, true, false] });
  expect(right.right).toBe(true);
  expect(right.reasons.filter(({ exhibit }) => exhibit)).toHaveLength(4);
});

test("a prediction that only a bound settles is called bounded", async () => {
  const { reasons } = await submit(lessonNamed("bounds"), { guesses: [false, true, false, true] });
  expect(reasons[2].gist).toMatch(/impossible within the bounds/);
  expect(reasons[2].text).toMatch(/bounded, so this is no proof/);
});

test("a prediction's reason opens with the solution's words, unless they are wrong", async () => {
  const arm = lessonNamed("arm");
  const guesses = [true, false, false, false];
  expect((await submit(arm, { guesses })).reasons[0].gist).toMatch(
    /^3\. Not so: it is possible\. Neither write.* LB, load buffering, and neither/,
  );
  const answers = arm.answers.map(({ possible, why }) => ({ possible: !possible, why }));
  const { right, reasons } = await submit({ ...arm, answers }, { guesses });
  expect([right, reasons[0].gist]).toEqual([false, "3. Not so: it is possible."]);
});

test("the cycle that explains an answer passes through its fences or its orders", async () => {
  const { reasons } = await submit(homework, { source: homework.models["kessels-solved.fp"] });
  const events = reasons[0].cycle.map(({ event }) => event).join();
  expect(events).toContain("fence");
  expect(events).not.toContain("critical =");
  const source = changed(
    mutex.models[mutex.task.model],
    ...orders("relaxed", "acquire", "relaxed", "release"),
  );
  const [{ cycle }] = (await submit(mutex, { source })).reasons;
  expect(cycle.map(({ link }) => link)).toContain("synchronises with");
});
