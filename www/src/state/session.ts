// Keeps the worker's search and the page's picture of it in step.
//
// Invariant: tasks run one at a time, and each starts with a search of the present model. A report
// that arrives after the model has changed is dropped, so no verdict is shown for another text.

import { batch } from "@preact/signals";
import type { Analysis, Progress } from "../../wasm/fencepost";
import type { Report } from "../worker/checker";
import { ask, deaths } from "../worker/client";
import { WorkerDied } from "../worker/connection";
import { witness } from "../worker/jobs";
import { whileBusy } from "./busy";
import type { Memory } from "./memories";
import { messageOf, warn } from "./notice";
import * as store from "./store";
import { Timeline } from "./timeline";
import { FIRST_VIEW, type Language } from "./views";

/** Ends a task whose model has changed under it. */
class Outdated extends Error {}

let queue = Promise.resolve();
/** The search is of the present model while these two are equal. */
let modelVersion = 0;
let searchVersion = -1;
let taskVersion = 0;
let hasRecovered = false;

/** Runs `task` after those before it, unless the model has errors or changes first. */
export function inTurn(task?: () => Promise<void> | void): Promise<void> {
  const version = modelVersion;
  if (task) hasRecovered = false;
  queue = queue.then(async () => {
    if (version !== modelVersion) return;
    taskVersion = version;
    try {
      if (searchVersion !== version) await load();
      if (store.searched.value !== null) await task?.();
    } catch (error) {
      if (!(error instanceof Outdated || error instanceof WorkerDied)) warn(messageOf(error));
    }
  });
  return whileBusy(queue);
}

/** Awaits the checker on behalf of the task in hand. */
export async function current<T>(answer: Promise<T>): Promise<T> {
  const value = await answer;
  if (taskVersion !== modelVersion) throw new Outdated();
  return value;
}

/** Declares that the search is no longer of the present model. */
export function invalidate(): void {
  modelVersion++;
  batch(() => {
    store.motion.value = "idle";
    store.progress.value = null;
    store.editorHighlight.value = null;
  });
}

/** The memory model that the last whole text would have had, if none were chosen. Null keeps the choice. */
let usual: Memory | null = null;
/** The language that the page was last arranged for. A text that is half typed does not change it. */
let arrangedFor: Language | null = null;

/** Another text is about to be opened. Unless a memory model comes with it, it may take its own. */
export function expectText(language: Language, hasMemory: boolean): void {
  arrangedFor = language;
  usual = hasMemory ? null : "tso";
}

/** A C test opens under C11, say, and no text stays under a memory model that it cannot have. */
function suitMemory(analysis: Analysis): void {
  const isNewKind = usual !== null && usual !== analysis.usual && analysis.usual !== "tso";
  usual = analysis.usual;
  if (isNewKind || !analysis.memories.includes(store.memory.value)) store.memory.value = usual;
}

async function load(): Promise<void> {
  const source = store.source.value;
  const analysis = await current(ask("analyse", source));
  batch(() => {
    store.analysis.value = { ...analysis, source };
    if (analysis.problems.length > 0) return;
    // A litmus test that is repaired becomes a model, and its fences stay on show.
    if (analysis.language !== arrangedFor && store.detail.value !== "fences") {
      store.detail.value = FIRST_VIEW[analysis.language];
    }
    arrangedFor = analysis.language;
    suitMemory(analysis);
  });
  try {
    if (analysis.problems.length > 0 || !analysis.modelled) clear();
    else await begin(await subject(source), true);
  } catch (error) {
    if (!(error instanceof Outdated)) clear();
    throw error;
  }
  store.machineRun.value = null;
  searchVersion = taskVersion;
}

async function subject(source: string): Promise<string> {
  const state = store.finalState.value;
  if (state === null || store.isJudged.value) return source;
  return (await current(witness(source, state, store.machine.value))).source;
}

function clear(): void {
  batch(() => {
    store.searched.value = store.selected.value = null;
    store.timeline.value = new Timeline();
    store.cursor.value = 0;
    store.revision.value++;
  });
}

/** Starts the search afresh, with its first root selected. */
export async function begin(text: string, plain: boolean): Promise<void> {
  const options = { memory: store.machine.value, plain, recordDead: true };
  // From here on, whoever asks about the selected node is asking the new search.
  store.selected.value &&= 0;
  const report = await current(ask("begin", text, options));
  batch(() => {
    store.searched.value = text;
    store.plain.value = plain;
    store.timeline.value = new Timeline();
    show(record(report));
    store.selected.value = report.progress.nodes > 0 ? 0 : null;
  });
}

/** Adds a report's changes to the timeline. */
export function record({ progress, changes }: Report): Progress {
  for (const some of changes) store.timeline.value.record(some);
  return progress;
}

/** Draws the search as it stands. */
export function show(progress: Progress): void {
  batch(() => {
    store.progress.value = progress;
    store.cursor.value = progress.step;
    store.revision.value++;
  });
}

deaths.subscribe((count) => {
  if (count === 0) return;
  invalidate();
  clear();
  // Once for each act of the user's, or a model that kills the worker would do so for ever.
  if (!hasRecovered) void inTurn();
  hasRecovered = true;
});
