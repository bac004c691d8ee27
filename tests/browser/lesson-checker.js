// The lessons, and the checker that their judge asks, with no browser in between.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readLessons } from "../../www/scripts/content/lessons.ts";
import { root } from "../../www/scripts/shell.mjs";
import { judge } from "../../www/src/course/judge/judge.ts";
import * as wasm from "../../www/wasm/fencepost.js";

wasm.initSync({ module: readFileSync(join(root, "www", "wasm", "fencepost_bg.wasm")) });

export const lessons = readLessons(join(root, "www", "lessons"), join(root, "examples"));
export const lessonNamed = (name) => lessons.find(({ id }) => id === name);

const SLICE_MS = 1000;

function finish(job, slice) {
  try {
    for (;;) {
      const result = slice(job);
      if (result) return result;
    }
  } finally {
    job.free();
  }
}

const whenDone = (job) => {
  const result = job.run(SLICE_MS);
  return result.done && result;
};

export const checker = {
  analyse: async (source) => wasm.analyse(source),
  play: async (source, memory, script) => wasm.play(source, memory, script),
  outcome: async (source, memory) =>
    finish(
      new wasm.Search(source, { memory, plain: false, recordDead: false }),
      (job) => job.run(SLICE_MS).outcome,
    ),
  hangs: async (source, memory) => finish(new wasm.HangSearch(source, memory), whenDone),
  fences: async (source, memory) => finish(new wasm.Fences(source, memory), whenDone),
  judge: async (source, options) =>
    finish(new wasm.Judge(source, options), (job) => job.run(SLICE_MS) && job.judgement()),
  refute: async (source, options) =>
    finish(new wasm.Judge(source, options), (job) => job.refute(undefined, SLICE_MS)),
};

/** A text with each `[old, new]` replaced, once. */
export function changed(source, ...changes) {
  return changes.reduce((text, [old, replacement]) => {
    const result = text.replace(old, replacement);
    if (result === text) throw new Error(`There is no ${old} in\n${text}`);
    return result;
  }, source);
}

/** What the judge makes of an answer, with all that it says as `words`. */
export async function submit(lesson, answer) {
  const blank = { memory: lesson.task.memory, guesses: [], run: null, node: undefined, path: [] };
  const judgement = await judge(checker, lesson, { ...blank, ...answer });
  const words = [judgement, ...judgement.reasons]
    .flatMap(({ gist, text }) => (gist ? [gist, text] : text))
    .join(" ");
  return { ...judgement, words };
}
