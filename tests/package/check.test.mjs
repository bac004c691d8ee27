// The package's `check`, imported by its name as a user would.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { check, InputError } from "fencepost";

const example = (name) => readFileSync(new URL(`../../examples/${name}`, import.meta.url), "utf8");
const mutex = example("naive-mutex.cub");

test("the memory model is TSO unless another is asked for", () => {
  assert.deepEqual([check(mutex).memory, check(mutex).verdict], ["tso", "unsafe"]);
  assert.equal(check(mutex, { memory: "sc" }).verdict, "safe");
  assert.equal(check(example("mp.litmus"), { memory: "pso", plain: true }).verdict, "unsafe");
});

test("a result has the fields that the types promise", () => {
  const { nodes, warnings, trace } = check(mutex);
  assert(Number.isInteger(nodes));
  assert.deepEqual(warnings, []);
  assert.equal(trace.processes, 2);
  assert.equal(trace.initial["PC[#1]"], "Idle");
  const { transition, processes } = trace.steps.at(-1);
  assert.deepEqual([transition, processes.length], ["enter", 1]);
});

test("a program's run has threads, lines and statements", () => {
  const { trace } = check(example("message-passing.fp"), { memory: "pso" });
  assert.deepEqual(trace.threads, ["writer", "reader"]);
  const { thread, line, text } = trace.steps.at(-1);
  assert.deepEqual([thread, text, line], ["reader", "assert(data == 42);", trace.violation.line]);
});

test("a program's hang stands beside its verdict", () => {
  const { verdict, hang } = check(example("sleep-and-wake.fp"));
  assert.deepEqual([verdict, hang.waiting.map(({ text }) => text)], ["safe", ["await(wake);"]]);
  const sound = check(example("sleep-and-wake.fp"), { memory: "sc" });
  assert.deepEqual([sound.hang, sound.hang_check], [undefined, { complete: true }]);
});

test("axioms judge under Arm and C11, within bounds that can be raised", () => {
  const { verdict, execution } = check(example("flag-plain.fp"), { memory: "c11" });
  assert.deepEqual([verdict, execution.culprits.length], ["unsafe", 2]);
  assert.equal(check(example("test-on-arm.litmus")).memory, "arm");
  const crowd = "shared atomic int x; threads any { assert(fetch_add(x, 1) < 2); }";
  assert.deepEqual(check(crowd, { memory: "arm" }).bounds, { threads: 2, laps: 2 });
  assert.equal(check(crowd, { memory: "arm", threads: 3 }).verdict, "unsafe");
  const cat = "acyclic po-loc | rf | co | fr as coherence";
  assert.equal(check(example("test-on-arm.litmus"), { cat }).verdict, "unsafe");
});

test("a file's bytes may be in another encoding", () => {
  const bytes = Buffer.from(`\uFEFF${mutex.replaceAll("\n", "\r\n")}`, "utf16le");
  assert.deepEqual(check(bytes), check(mutex));
});

test("a search that runs out of time is unknown", () => {
  const result = check(example("lamport-fenced.cub"), { plain: true, timeout: 1e-9 });
  assert.equal(result.verdict, "unknown");
  assert.match(result.reason, /time/);
});

test("a broken model throws with its place", () => {
  const misspelt = "type loc = Idle\nvar X : lok\n";
  assert.throws(() => check(misspelt), InputError);
  assert.throws(() => check(misspelt), { line: 2, column: 9, message: /lok/ });
});

test("a slip in the arguments is refused, not ignored", () => {
  for (const options of [
    { memory: "TSO" },
    { model: "sc" },
    "sc",
    { timeout: -1 },
    { laps: 0 },
    { cat: 1 },
  ]) {
    assert.throws(() => check(mutex, options), TypeError);
  }
  assert.throws(() => check(undefined), TypeError);
});
