// What the page can ask of the checker. This runs inside a worker.
//
// Invariant: long work is done a slice at a time, so the page stops it by not asking again.

import * as wasm from "../../wasm/fencepost";
import type { Machine } from "../state/memories";

const SLICE_MS = 15;
/** The most nodes that the page keeps for drawing. The search itself goes on past it. */
const TREE_LIMIT = 200_000;
const CHANGES_AT_ONCE = 20_000;

/** Where the search stands, and what has happened to its tree since the last report. */
export interface Report {
  progress: wasm.Progress;
  changes: wasm.TreeChanges[];
}

let shown: wasm.Search | undefined;
let nodesSent = 0;

function search(): wasm.Search {
  if (!shown) throw new Error("There is no search yet.");
  return shown;
}

function report(progress: wasm.Progress): Report {
  const changes = [];
  for (let more = true; more && nodesSent < TREE_LIMIT; ) {
    const batch = search().changes(CHANGES_AT_ONCE);
    changes.push(batch);
    nodesSent += batch.born.length;
    more = batch.more;
  }
  return { progress, changes };
}

/** Work on the side, by the number that the page gave it. */
const jobs = new Map<number, { free(): void }>();

function job<T extends { free(): void }>(id: number, create: () => T): T {
  if (!jobs.has(id)) jobs.set(id, create());
  return jobs.get(id) as T;
}

export const checker = {
  analyse: wasm.analyse,
  decode: wasm.decode,
  sourceLimit: wasm.sourceLimit,
  play: wasm.play,
  graphDot: wasm.graphDot,
  axiomProblems: wasm.axiomProblems,

  begin(source: string, options: wasm.SearchOptions): Report {
    shown?.free();
    shown = undefined;
    shown = new wasm.Search(source, options);
    nodesSent = 0;
    return report(shown.progress());
  },
  step: (): Report => report(search().step()),
  run: (): Report => report(search().run(SLICE_MS)),
  /** As `run`, but not past step `last`. */
  runUpTo(last: number): Report {
    const deadline = performance.now() + SLICE_MS;
    let progress = search().progress();
    while (progress.step < last && !progress.outcome && performance.now() < deadline) {
      progress = search().step();
    }
    return report(progress);
  },
  steer: (node: number, instance?: number): Report => report(search().steer(node, instance)),
  reveal: (path: string): Report => report(search().reveal(path)),
  instances: (node: number): wasm.Instance[] => search().instances(node),
  detail: (node: number, step?: number): wasm.NodeDetail => search().detail(node, step),
  path: (node: number): string => search().path(node),
  proof: (limit: number): wasm.Proof => search().proof(limit),
  certificate: (): string | undefined => search().certificate(SLICE_MS),
  advice: (): wasm.Advice => search().advice(),
  treeDot: (): string => search().treeDot(),

  check(id: number, source: string, memory: Machine): wasm.Outcome | undefined {
    const options = { memory, plain: false, recordDead: false };
    return job(id, () => new wasm.Search(source, options)).run(SLICE_MS).outcome;
  },
  fences: (id: number, source: string, memory: Machine): wasm.Repair =>
    job(id, () => new wasm.Fences(source, memory)).run(SLICE_MS),
  hangs: (id: number, source: string, memory: Machine): wasm.Hangs =>
    job(id, () => new wasm.HangSearch(source, memory)).run(SLICE_MS),
  litmus: (id: number, source: string): wasm.LitmusTable | undefined =>
    job(id, () => new wasm.Litmus(source)).run(SLICE_MS),
  witness: (id: number, source: string, row: number, memory: Machine): wasm.LitmusWitness =>
    job(id, () => new wasm.Litmus(source)).witness(row, memory),
  judge: (id: number, source: string, options: wasm.JudgeOptions): boolean =>
    job(id, () => new wasm.Judge(source, options)).run(SLICE_MS),
  judgement: (id: number, source: string, options: wasm.JudgeOptions): wasm.Judgement =>
    job(id, () => new wasm.Judge(source, options)).judgement(),
  execution: (
    id: number,
    source: string,
    options: wasm.JudgeOptions,
    state: string,
  ): wasm.Candidate | undefined => job(id, () => new wasm.Judge(source, options)).witness(state),
  refute: (
    id: number,
    source: string,
    options: wasm.JudgeOptions,
    state?: string,
  ): wasm.Refutations | undefined =>
    job(id, () => new wasm.Judge(source, options)).refute(state, SLICE_MS),
  forget(id: number): void {
    jobs.get(id)?.free();
    jobs.delete(id);
  },
};
