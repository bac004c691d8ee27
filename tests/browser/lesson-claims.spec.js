// What the lessons say of their programs is what the checker finds. It needs no browser.

import { expect, test } from "@playwright/test";
import { examine, verdictOf } from "../../www/src/course/judge/examine.ts";
import { fewestFences, scriptOf, subjectOf } from "../../www/src/course/judge/subject.ts";
import { changed, checker, lessonNamed, lessons } from "./lesson-checker.js";

const texts = Object.assign({}, ...lessons.map(({ models }) => models));
const statusOf = async (source, memory) => (await examine(checker, { source, memory })).status;
const steps = (list) => [...list].map((name) => ({ name, operands: [] }));

for (const lesson of lessons) {
  test(`each scene of "${lesson.id}" has the verdict that it expects`, async () => {
    for (const scene of [lesson.start, ...lesson.scenes].filter((it) => it.expect)) {
      const subject = await subjectOf(checker, lesson, scene);
      expect((await examine(checker, subject)).status, JSON.stringify(scene)).toBe(scene.expect);
      if (!scene.moves || scene.expect !== "unsafe") continue;
      const script = await scriptOf(checker, subject.source, scene.memory, scene.moves);
      const { frames } = await checker.play(subject.source, scene.memory, script);
      expect(frames.at(-1).violation, JSON.stringify(scene)).toBeDefined();
    }
  });
}

const PREDICTIONS = {
  arm: ["unsafe", "safe", "unsafe", "safe"],
  "real-languages": ["unsafe", "safe", "race", "safe"],
  bounds: ["safe", "unsafe", "bounded", "race"],
  recap: ["safe", "unsafe", "race", "safe"],
  forwarding: ["safe", "unsafe", "unsafe"],
  ghb: ["safe", "unsafe", "safe", "unsafe"],
  "checker-recap": ["unsafe", "safe", "safe"],
};

for (const [id, expected] of Object.entries(PREDICTIONS)) {
  test(`the written answers of "${id}" are the checker's`, async () => {
    const lesson = lessonNamed(id);
    const found = [];
    for (const question of lesson.task.questions) {
      found.push((await verdictOf(checker, await subjectOf(checker, lesson, question))).status);
    }
    expect(found).toEqual(expected);
    expect(lesson.answers.map(({ possible }) => possible)).toEqual(
      expected.map((status) => status === "unsafe" || status === "race"),
    );
  });
}

const fenceAfter = (store) => [store, "$& fence();"];
const LOOK_THEN_SET = /while \(held\) {}\s+held = true;/;

/** Claims in the prose that no scene shows: the claim, its text, the statuses, and changes to make. */
const CLAIMS = [
  ["the lock of two flags is safe under SC only", "flags.fp", { sc: "safe", tso: "unsafe" }],
  [
    "cas does as well as swap",
    "test-then-set.fp",
    { sc: "safe" },
    [LOOK_THEN_SET, "while (!cas(held, false, true)) {}"],
  ],
  ["the bank is safe, but hangs", "transfers.fp", { sc: "hang" }],
  ["the wake-up is lost under TSO", "wake-up.fp", { sc: "safe", tso: "hang" }],
  [
    "a fence between the writes mends MP for PSO",
    "mp.fp",
    { pso: "safe" },
    fenceAfter("data = 42;"),
  ],
  ["the lock leaks only under PSO", "leaky.fp", { tso: "safe", pso: "unsafe" }],
  [
    "a fence before the unlock stops the leak",
    "leaky.fp",
    { pso: "safe" },
    fenceAfter("torn = false;"),
  ],
  [
    "a fence before the while mends Peterson's lock for TSO alone",
    "peterson.fp",
    { tso: "safe", pso: "unsafe" },
    fenceAfter("turn = other;"),
  ],
  [
    "a second between its writes mends it for PSO",
    "peterson.fp",
    { pso: "safe" },
    fenceAfter("turn = other;"),
    fenceAfter("want[me] = true;"),
  ],
  ["the plain count races, and can leave the boss waiting", "join.fp", { c11: "race", sc: "hang" }],
  [
    "a fence does not cure a plain flag",
    "mp.fp",
    { c11: "race", arm: "safe" },
    fenceAfter("data = 42;"),
    fenceAfter("await(ready);"),
  ],
  [
    "a relaxed flag hides on x86, and comes out on Arm",
    "publish.fp",
    { tso: "safe", arm: "unsafe" },
    ["acquire", "relaxed"],
  ],
  ["only Arm allows LB", "read-then-write.fp", { tso: "safe", pso: "safe", arm: "unsafe" }],
  [
    "RC11 forbids relaxed LB",
    "read-then-write.fp",
    { c11: "safe", arm: "unsafe" },
    ["shared", "$& atomic"],
    [/= ([xy]);/g, "= load($1, relaxed);"],
    [/([xy]) = 1;/g, "store($1, 1, relaxed);"],
  ],
  [
    "on Arm a branch holds back a write",
    "read-then-write.fp",
    { arm: "safe" },
    [/[xy] = 1;/g, "if (saw == 1) $&"],
  ],
  [
    "on Arm a stored value waits for its read",
    "read-then-write.fp",
    { arm: "safe" },
    [/([xy]) = 1;/g, "$1 = saw - saw + 1;"],
  ],
  [
    "SB bites everywhere but under SC",
    "sb.fp",
    { sc: "safe", tso: "unsafe", pso: "unsafe", arm: "unsafe" },
  ],
  [
    "MP bites under PSO and Arm",
    "mp.fp",
    { sc: "safe", tso: "safe", pso: "unsafe", arm: "unsafe" },
  ],
  [
    "SB needs seq_cst on all four",
    "cpp-default.fp",
    { c11: "unsafe" },
    ["saw = x", "saw = load(x, acquire)"],
  ],
  ["the test-and-set lock is bounded under C11", "spin.fp", { c11: "bounded" }],
  [
    "Kessels's lock needs no fence under SC",
    "kessels-solved.fp",
    { sc: "safe" },
    [/fence\(\);/g, ""],
  ],
  ["under TSO it needs its first fence", "kessels-solved.fp", { tso: "unsafe" }, ["fence();", ""]],
  ["and its second", "kessels-solved.fp", { tso: "unsafe" }, [/fence\(\);(\s+await)/, "$1"]],
];

for (const [claim, name, statuses, ...changes] of CLAIMS) {
  test(claim, async () => {
    const source = changed(texts[name], ...changes);
    for (const [memory, status] of Object.entries(statuses)) {
      expect(await statusOf(source, memory), memory).toBe(status);
    }
  });
}

test("four of the counter's six interleavings lose an update", async () => {
  const source = texts["counter.fp"];
  const counts = [];
  for (const order of ["0011", "0101", "0110", "1001", "1010", "1100"]) {
    const script = await scriptOf(checker, source, "sc", steps(order));
    counts.push((await checker.play(source, "sc", script)).frames.at(-1).memory[0].value);
  }
  expect(counts.join(" ")).toBe("2 1 1 1 1 2");
});

test("neither thread can pass its fence until its write lands", async () => {
  const run = (moves) => scriptOf(checker, texts["sb-fenced.fp"], "tso", moves);
  await expect(run(steps("aba"))).rejects.toThrow("Move 3");
  await expect(run(steps("abb"))).rejects.toThrow("Move 3");
  const landed = await run([...steps("ab"), { name: "land", operands: ["a"] }, ...steps("a")]);
  expect(landed.moves).toHaveLength(4);
});

test("a scene's move makes the choice that it names", async () => {
  const source = texts["test-then-set.fp"];
  const moves = ["true", "false"].map((choice, at) => ({ name: `${at}`, operands: [choice] }));
  const { frames } = await checker.play(source, "sc", await scriptOf(checker, source, "sc", moves));
  expect(frames.at(-1).processes.map(({ thread }) => thread.line)).toEqual([undefined, 4, 14]);
});

test("each idiom in the homework's table is part of the language", async () => {
  const source = `shared bool f[N], x; shared int n;
    threads 2 {
      f[me] = f[other];
      do { await(!x); } while (!!swap(x, true));
      for (j in others) { atomic { n++; } }
      assert(n % 2 == 1);
      atomic { n++; }
      x = false;
    }`;
  expect(await statusOf(source, "sc")).toBe("safe");
});

test("the fewest fences stand where the solutions say", async () => {
  const places = async (name, memory) =>
    (await fewestFences(checker, texts[name], memory)).map((it) => it.statement ?? it.transition);
  expect(await places("wake-up.fp", "tso")).toEqual(["sleepy = true;", "job = true;"]);
  expect(await places("peterson.fp", "tso")).toEqual(["turn = other;"]);
  expect(await places("peterson.fp", "pso")).toEqual(["want[me] = true;", "turn = other;"]);
  expect(await places("lost-wakeup.cub", "tso")).toEqual(["look_for_job", "look_for_sleeper"]);
});

test("the hand-over takes three threads to fail, and the tickets four", async () => {
  const threads = async (name) => (await checker.outcome(texts[name], "tso")).run.processes;
  expect([await threads("hand-over.fp"), await threads("three-tickets.fp")]).toEqual([3, 4]);
});

test("in SB with forwarding, a read is served by its own buffer", async () => {
  const source = texts["sb-forwarding.litmus"];
  expect(await statusOf(source, "sc")).toBe("safe");
  const { frames } = await checker.play(source, "tso", (await checker.outcome(source, "tso")).run);
  expect(frames.flatMap(({ reads }) => reads).some((it) => it.forwarded !== undefined)).toBe(true);
});
