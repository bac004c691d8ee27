// The search for fences, and the edit that applies a set of them.
//
// Invariant: `repairing` is about the model and the memory model on show, or it is null.

import { batch, effect, signal } from "@preact/signals";
import type { FenceSet, Repair } from "../../wasm/fencepost";
import { edit } from "../state/actions";
import { messageOf, warn } from "../state/notice";
import { inTurn } from "../state/session";
import { run } from "../state/stepping";
import {
  analysis,
  detail,
  finalState,
  isLitmus,
  machine,
  memory,
  openings,
  searched,
  source,
} from "../state/store";
import { findFences } from "../worker/jobs";
import { withFences } from "./edits";

export const repairing = signal<{ result?: Repair; searching: boolean } | null>(null);
export const applied = signal<{ set: FenceSet; before: string; after: string } | null>(null);

let underWay = new AbortController();

export function cancelRepair(): void {
  underWay.abort();
}

export async function repair(): Promise<void> {
  detail.value = "fences";
  await inTurn();
  if (searched.value === null) return;
  cancelRepair();
  const mine = new AbortController();
  underWay = mine;
  const show = (searching: boolean, result?: Repair): void => {
    if (underWay === mine) repairing.value = { result, searching };
  };
  show(true);
  try {
    const onProgress = (result: Repair): void => show(true, result);
    show(false, await findFences(searched.value, machine.value, mine.signal, onProgress));
  } catch (error) {
    if (underWay === mine) repairing.value = null;
    warn(messageOf(error));
  }
}

export function apply(set: FenceSet): void {
  const before = source.value;
  const translated = isLitmus.value && finalState.value === null && analysis.value?.translation;
  const model = translated || searched.value;
  if (model === null) return;
  const after = withFences(model, set.fences);
  batch(() => {
    edit(after);
    applied.value = { set, before, after };
  });
  void run();
}

effect(() => {
  for (const input of [source, searched, memory, openings]) input.value;
  cancelRepair();
  underWay = new AbortController();
  repairing.value = null;
});
