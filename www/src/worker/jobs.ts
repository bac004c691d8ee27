// Work on the side, in a worker of its own so that it never slows the search on show.

import type { Hangs, LitmusTable, LitmusWitness, Repair, VerdictKind } from "../../wasm/fencepost";
import type { Memory } from "../state/memories";
import { reportDeath } from "./client";
import { Connection } from "./connection";

const side = new Connection("side", reportDeath);
let jobs = 0;

async function withJob<T>(work: (id: number) => Promise<T>): Promise<T> {
  const id = jobs++;
  try {
    return await work(id);
  } finally {
    side.ask("forget", id).catch(() => {});
  }
}

/** A model's verdict, or "unknown" if `until` ends first. */
export function decide(
  source: string,
  memory: Memory,
  until = AbortSignal.timeout(60_000),
): Promise<VerdictKind> {
  return withJob(async (id) => {
    while (!until.aborted) {
      const outcome = await side.ask("check", id, source, memory);
      if (outcome) return outcome.verdict;
    }
    return "unknown";
  });
}

/** The minimal sets of fences. If `until` ends first, the result is not `done`. */
export function findFences(
  source: string,
  memory: Memory,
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
export function findHang(source: string, memory: Memory, until: AbortSignal): Promise<Hangs> {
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
export function witness(source: string, state: string, memory: Memory): Promise<LitmusWitness> {
  return withJob(async (id) => {
    const row = (await explore(id, source)).rows.findIndex((row) => row.state === state);
    if (row < 0) throw new Error(`This test has no final state ${state}`);
    return side.ask("witness", id, source, row, memory);
  });
}
