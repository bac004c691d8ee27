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
  mkdirSync(join(folder, "11-hazards"), { recursive: true });
  cpSync(join(root, "www", "lessons", "glossary.md"), join(folder, "glossary.md"));
  writeFileSync(join(folder, "11-hazards", "lesson.md"), text);
  return readLessons(folder, join(root, "examples"));
}

test("the manual's sample is a lesson, however its lines end", () => {
  const [lesson] = compile(`\uFEFF${sample.replaceAll("\n", "\r\n")}`);
  expect(lesson).toMatchObject({ id: "hazards", task: { kind: "repair" } });
  expect(lesson.scenes).toMatchObject([{ search: "end" }, { fences: "fewest" }]);
  expect(lesson.models["hazard-pointer.cub"]).toContain("transition declare");
  expect(lesson.models["hazard-pointer.cub"]).not.toContain("verdicts");
});

for (const [slip, from, to, message] of [
  ["a misspelt key", "search: end", "serach: end", /serach/],
  ["an unknown memory model", "memory: tso", "memory: arm", /start\.memory/],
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
