// Work on the side, in a worker of its own so that it never slows the search on show.

import type {
  Candidate,
  Hangs,
  Judgement,
  JudgeOptions,
  LitmusTable,
  LitmusWitness,
  Outcome,
  Refutations,
  Repair,
  VerdictKind,
} from "../../wasm/fencepost";
import type { Machine } from "../state/memories";
import { reportDeath } from "./client";
import { Connection } from "./connection";

const side = new Connection("side", reportDeath);
let jobs = 0;

/** A judgement takes work to word, so one that is under way is reported only so often. */
const REPORT_MS = 400;

async function withJob<T>(work: (id: number) => Promise<T>): Promise<T> {
  const id = jobs++;
  try {
    return await work(id);
  } finally {
    side.ask("forget", id).catch(() => {});
  }
}

/** How a model's search ends, unless `until` ends first. */
export function outcomeOf(
  source: string,
  memory: Machine,
  until: AbortSignal,
): Promise<Outcome | undefined> {
  return withJob(async (id) => {
    while (!until.aborted) {
      const outcome = await side.ask("check", id, source, memory);
      if (outcome) return outcome;
    }
    return undefined;
  });
}

/** A model's verdict, or "unknown" if `until` ends first. */
export async function decide(
  source: string,
  memory: Machine,
  until = AbortSignal.timeout(60_000),
): Promise<VerdictKind> {
  return (await outcomeOf(source, memory, until))?.verdict ?? "unknown";
}

/** The minimal sets of fences. If `until` ends first, the result is not `done`. */
export function findFences(
  source: string,
  memory: Machine,
  until = AbortSignal.timeout(60_000),
  onProgress?: (repair: Repair) => void,
): Promise<Repair> {
  return withJob(async (id) => {
    for (;;) {
      const repair = await side.ask("fences", id, source, memory);
      if (repair.done || until.aborted) return repair;
      onProgress?.(repair);
    }
  });
}

/** A program's hang, if it has one. If `until` ends first, the look is cut short. */
export function findHang(source: string, memory: Machine, until: AbortSignal): Promise<Hangs> {
  return withJob(async (id) => {
    for (;;) {
      const found = await side.ask("hangs", id, source, memory);
      if (found.done || until.aborted) return found;
    }
  });
}

async function explore(id: number, source: string, until?: AbortSignal): Promise<LitmusTable> {
  for (;;) {
    until?.throwIfAborted();
    const table = await side.ask("litmus", id, source);
    if (table) return table;
  }
}

export function finalStates(source: string, until: AbortSignal): Promise<LitmusTable> {
  return withJob((id) => explore(id, source, until));
}

/** The model that asks for one final state of a litmus test, and a run to it if there is one. */
export function witness(source: string, state: string, memory: Machine): Promise<LitmusWitness> {
  return withJob(async (id) => {
    const row = (await explore(id, source)).rows.findIndex((row) => row.state === state);
    if (row < 0) throw new Error(`This test has no final state ${state}`);
    return side.ask("witness", id, source, row, memory);
  });
}

/** A check by axioms. If `until` ends first, the result is not `done`. */
export function judge(
  source: string,
  options: JudgeOptions,
  until: AbortSignal,
  onProgress: (judgement: Judgement) => void,
): Promise<Judgement> {
  return withJob(async (id) => {
    let reported = performance.now();
    while (!(await side.ask("judge", id, source, options)) && !until.aborted) {
      if (performance.now() - reported < REPORT_MS) continue;
      onProgress(await side.ask("judgement", id, source, options));
      reported = performance.now();
    }
    return side.ask("judgement", id, source, options);
  });
}

/** An allowed execution that ends in a litmus test's state. */
export function executionTo(
  source: string,
  options: JudgeOptions,
  state: string,
  until: AbortSignal,
): Promise<Candidate | undefined> {
  return withJob(async (id) => {
    for (;;) {
      until.throwIfAborted();
      const done = await side.ask("judge", id, source, options);
      const found = await side.ask("execution", id, source, options, state);
      if (found || done) return found;
    }
  });
}

/** The forbidden candidates that would be unsafe or, with `state`, would end in it. */
export function refute(
  source: string,
  options: JudgeOptions,
  state: string | undefined,
  until: AbortSignal,
): Promise<Refutations> {
  return withJob(async (id) => {
    for (;;) {
      until.throwIfAborted();
      const found = await side.ask("refute", id, source, options, state);
      if (found) return found;
    }
  });
}
