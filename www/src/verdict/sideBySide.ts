// The model's verdict under each memory model, worked out on the side whenever it changes.

import { effect, signal } from "@preact/signals";
import { MEMORIES, type Memory } from "../state/memories";
import { analysis, memory, outcome, searched, type VerdictKind } from "../state/store";
import { decide } from "../worker/jobs";

/** For the three together. Run goes on for longer. */
const BUDGET_MS = 20_000;

export const verdicts = signal<Partial<Record<Memory, VerdictKind>>>({});

function note(model: Memory, verdict: VerdictKind): void {
  const known = verdicts.peek()[model];
  if (!known || known === "unknown") verdicts.value = { ...verdicts.peek(), [model]: verdict };
}

effect(() => {
  const text = searched.value;
  verdicts.value = {};
  if (text === null) return;
  const outdated = new AbortController();
  const until = AbortSignal.any([outdated.signal, AbortSignal.timeout(BUDGET_MS)]);
  // A model with nothing weak has one meaning, so one check serves for all three.
  const forAll = analysis.peek()?.weak ? undefined : decide(text, "sc", until);
  for (const model of MEMORIES) {
    void (forAll ?? decide(text, model, until))
      .catch(() => "unknown" as const)
      .then((verdict) => outdated.signal.aborted || note(model, verdict));
  }
  return () => outdated.abort();
});

// The search on show may decide what the budget did not.
outcome.subscribe((ended) => {
  if (ended && ended.verdict !== "unknown") note(memory.value, ended.verdict);
});
