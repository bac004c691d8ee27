// What a lecturer who adds a lesson gets. It needs no browser, only this runner's TypeScript.

import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@playwright/test";
import { readLessons } from "../../www/scripts/content/lessons.ts";
import { root } from "../../www/scripts/shell.mjs";

const manual = readFileSync(join(root, "docs", "teaching.md"), "utf8");
const [, sample] = /```markdown\n(.*?)```/s.exec(manual);

function compile(text) {
  const folder = test.info().outputPath("lessons");
  cpSync(join(root, "www", "lessons"), folder, { recursive: true });
  mkdirSync(join(folder, "11-hazards"), { recursive: true });
  writeFileSync(join(folder, "11-hazards", "lesson.md"), text);
  return readLessons(folder, join(root, "examples")).find(({ id }) => id === "hazards");
}

test("the manual's sample is a lesson, however its lines end", () => {
  const lesson = compile(`\uFEFF${sample.replaceAll("\n", "\r\n")}`);
  expect(lesson).toMatchObject({ id: "hazards", task: { kind: "repair" } });
  expect(lesson.scenes).toMatchObject([{ search: "end" }, { fences: "fewest" }]);
  expect(lesson.models["hazard-pointer.cub"]).toContain("transition declare");
  expect(lesson.models["hazard-pointer.cub"]).not.toContain("verdicts");
});

test("a lesson may still use each key, model and term of the first release", () => {
  const models = [
    "counter sb sb-one-fence sb-two-fences mp look-then-leap test-and-set tickets"
      .split(" ")
      .map((it) => `${it}.cub`),
    ["own-write", "overwritten", "early-and-last"].map((it) => `${it}.litmus`),
  ].flat();
  const terms =
    `co counterexample covered cube event fence forgotten forwarding fr ghb ghb-equal guard
    guess invariant land litmus-test locked meets-init pending-read ppo pre-image pso rf rffr safe sc
    stale-read store-buffer transition tso`.split(/\s+/);
  const keys = `processes: 3, fences: fewest, undo: enter(#2) req(#2), fate: cycle, search: end, moves: "enter(#1, #2) land(#1,2)"`;
  const links = [
    `[all](<play:{ model: naive-mutex.cub, memory: pso, ${keys} }>)`,
    ...["node", "machine", "proof", "states", "fences"].map(
      (show) => `[tab](<play:{ model: sb.litmus, memory: sc, show: ${show} }>)`,
    ),
    ...models.map((model) => `[open](<play:{ model: ${model}, memory: tso }>)`),
    ...terms.map((term) => `[word](term:${term})`),
  ];
  const lesson = compile(sample.replace("## Task", `${links.join("\n")}\n\n## Task`));
  expect(Object.keys(lesson.models)).toEqual(expect.arrayContaining(models));
  expect(lesson.scenes[1]).toMatchObject({
    undo: ["enter(#2)", "req(#2)"],
    moves: [
      { name: "enter", operands: ["1", "2"] },
      { name: "land", operands: ["1", "2"] },
    ],
  });
});

for (const [slip, from, to, message] of [
  ["a misspelt key", "search: end", "serach: end", /serach/],
  ["an unknown memory model", "memory: tso", "memory: power", /start\.memory/],
  ["a model under axioms", "memory: tso", "memory: arm", /is a model, so/],
  ["a change to nothing", "search: end", "change: { nowhere: x }", /no "nowhere" to change/],
  ["a scene that Markdown cannot read", "search: end", "change: { a>b: x }", /before any < or >/],
  ["a model to be written", "kind: repair", "kind: write, edit: [x]", /needs a program/],
  [
    "a function that is not there",
    /task: .*/,
    "task: { kind: write, model: swap-lock.fp, memory: sc, edit: [lok] }",
    /no function or variable "lok"/,
  ],
  ["a missing model", "hazard-pointer.cub", "hazard.cub", /no hazard\.cub/],
  ["an undefined term", "term:store-buffer", "term:cache", /no term "cache"/],
  ["a missing hint", "## Hint", "### Hint", /Task, Hint and Solution/],
  ["a malformed run", "search: end", "moves: declare", /list such as/],
]) {
  test(`${slip} stops the build, and names the lesson`, () => {
    const build = () => compile(sample.replace(from, to));
    expect(build).toThrow(message);
    expect(build).toThrow(/11-hazards.lesson\.md/);
  });
}
