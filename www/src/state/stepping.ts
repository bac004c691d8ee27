// Moving through the search: Step, Back, play, Run and Stop.

import { batch } from "@preact/signals";
import type { Progress } from "../../wasm/fencepost";
import type { Report } from "../worker/checker";
import { ask } from "../worker/client";
import { watchRun } from "./actions";
import { judgeToTheEnd, stopJudging } from "./judging";
import { preference } from "./preference";
import { begin, current, inTurn, record, show } from "./session";
import * as store from "./store";
import { fateAt } from "./timeline";

/** In steps a second. */
export const SPEEDS = [0.5, 1, 2, 5, 20];
export const speed = preference("speed", 1, (stored) => SPEEDS.includes(stored as number));

/** A run is drawn less often than it reports, which leaves the time to the search. */
const REDRAW_MS = 150;

/** Counts the user's acts. Run and play go on only until the next one. */
let acts = 0;

/** Ends what is under way, and gives a test of whether the new one should still go on. */
export function interrupt(next: typeof store.motion.value = "idle"): () => boolean {
  const act = ++acts;
  store.motion.value = next;
  return () => act === acts && store.motion.value === next;
}

export function restart(plain: boolean): Promise<void> {
  return begin(store.searched.value ?? "", plain);
}

export function select(node: number): void {
  store.selected.value = node;
}

/** Shows a step that the search has already taken, and selects the node that it handled. */
function seek(step: number): void {
  batch(() => {
    store.cursor.value = Math.max(0, Math.min(step, store.lastStep.value));
    if (store.selected.value !== null) select(store.timeline.value.handledBy(store.cursor.value));
  });
}

/** Takes one new step, and selects the node that it handled. */
export async function takeStep(answer: Promise<Report>): Promise<void> {
  const report = await current(answer);
  const { step, handled } = report.progress;
  batch(() => {
    show(record(report));
    if (handled === undefined) return;
    store.timeline.value.handled[step] = handled;
    select(handled);
  });
}

async function stepForward(): Promise<void> {
  if (store.cursor.value < store.lastStep.value) return seek(store.cursor.value + 1);
  if (!store.plain.value) await restart(true);
  if (!store.outcome.value) await takeStep(ask("step"));
}

/** Asks for slices of the search until it ends, reaches step `last` or is interrupted. */
export async function runWhile(wanted: () => boolean, last?: number): Promise<void> {
  const unfinished = ({ outcome, step }: Progress): boolean =>
    !outcome && step < (last ?? Infinity);
  let progress = store.progress.value;
  let drawn = 0;
  while (progress && unfinished(progress) && wanted()) {
    progress = record(await current(last === undefined ? ask("run") : ask("runUpTo", last)));
    if (performance.now() - drawn < REDRAW_MS) continue;
    show(progress);
    drawn = performance.now();
  }
  if (progress && progress !== store.progress.value) show(progress);
}

/** What a finished run has most to teach with: the counterexample, or else a ghb cycle. */
function selectHighlight(): void {
  const cycle = store.timeline.value.nodes.find((node) => fateAt(node, Infinity) === "cycle");
  const node = store.outcome.value?.node ?? cycle?.id;
  if (node !== undefined) select(node);
}

/** Ends on the bug, on the machine, unless the tree leads to it or the table of outcomes has it. */
function showBug(isAskedFor: boolean): void {
  const [activity, view] = [store.activity.value, store.view.value];
  const isInTree = store.plain.value || (!isAskedFor && store.outcome.value?.node !== undefined);
  if (activity === "outcomes" || (activity === "search" && isInTree)) return;
  if (!isAskedFor && view === "fences") return;
  watchRun(null);
}

export function step(): Promise<void> {
  interrupt();
  return inTurn(() => {
    store.detail.value = "node";
    return stepForward();
  });
}

export function back(): Promise<void> {
  interrupt();
  return inTurn(() => seek(store.cursor.value - 1));
}

export function scrub(step: number): void {
  interrupt();
  seek(step);
}

export function reset(): Promise<void> {
  interrupt();
  return inTurn(() => restart(true));
}

/**
 * Runs the search to its end. A fresh one guesses invariants, and one that is being stepped goes
 * on as it is. Given `plain`, it starts afresh as that kind.
 */
export async function run(plain?: boolean): Promise<void> {
  store.concealed.value = false;
  if (store.isJudged.value) return judgeToTheEnd();
  const wanted = interrupt("running");
  await inTurn(async () => {
    // Only someone who is following the plain search wants it finished, since it may never end.
    const isFollowed = store.activity.value === "search" && store.lastStep.value > 0;
    const fresh = store.plain.value && !isFollowed && !store.outcome.value;
    if (plain !== undefined || fresh) await restart(plain ?? false);
    store.cursor.value = store.lastStep.value;
    await runWhile(wanted);
    if (!wanted()) return;
    selectHighlight();
    if (store.outcome.value?.run) showBug(plain === undefined);
  });
  if (wanted()) interrupt();
}

export async function play(): Promise<void> {
  const wanted = interrupt("playing");
  store.detail.value = "node";
  if (store.outcome.value) await inTurn(() => seek(0));
  while (wanted()) {
    await inTurn(stepForward);
    if (store.outcome.value || store.searched.value === null) break;
    await new Promise((resolve) => setTimeout(resolve, 1000 / speed.value));
  }
  if (wanted()) interrupt();
}

/** The search keeps its place, so Run takes it up again. */
export function stop(): void {
  if (store.isJudged.value) stopJudging();
  if (store.motion.value === "running") interrupt("stopped");
  else if (store.motion.value === "playing") interrupt();
}
