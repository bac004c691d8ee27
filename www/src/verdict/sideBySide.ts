// The verdict under each memory model, and a program's hangs, worked out on the side whenever the
// text changes.

import { effect, signal } from "@preact/signals";
import type { Hangs } from "../../wasm/fencepost";
import { MACHINES, type Machine } from "../state/memories";
import { messageOf } from "../state/notice";
import {
  analysis,
  hangs,
  isProgram,
  machine,
  outcome,
  searched,
  type VerdictKind,
} from "../state/store";
import { decide, findHang } from "../worker/jobs";

/** For the three verdicts together, and then for each look for hangs. Run goes on for longer. */
const BUDGET_MS = 20_000;
/** How long the look for hangs waits for a verdict. */
const PATIENCE_MS = 2000;

export const verdicts = signal<Partial<Record<Machine, VerdictKind>>>({});

/** Ends when the text changes. */
let outdated = new AbortController();
const looked = new Set<Machine>();

const budget = (): AbortSignal =>
  AbortSignal.any([outdated.signal, AbortSignal.timeout(BUDGET_MS)]);

async function lookForHang(text: string, model: Machine): Promise<void> {
  if (!isProgram.peek() || looked.has(model)) return;
  looked.add(model);
  const { signal } = outdated;
  const found = await findHang(text, model, budget()).catch(
    (error): Hangs => ({ done: true, hang: undefined, cut: true, summary: messageOf(error) }),
  );
  if (!signal.aborted) hangs.value = { ...hangs.peek(), [model]: found };
}

function note(model: Machine, verdict: VerdictKind): void {
  const [known, text] = [verdicts.peek()[model], searched.peek()];
  if (!known || known === "unknown") verdicts.value = { ...verdicts.peek(), [model]: verdict };
  if (text !== null) void lookForHang(text, model);
}

effect(() => {
  const text = searched.value;
  verdicts.value = {};
  hangs.value = {};
  looked.clear();
  if (text === null) return;
  const mine = new AbortController();
  outdated = mine;
  const until = budget();
  // A model with nothing weak has one meaning, so one check serves for all three.
  const forAll = analysis.peek()?.weak ? undefined : decide(text, "sc", until);
  for (const model of MACHINES) {
    void (forAll ?? decide(text, model, until))
      .catch(() => "unknown" as const)
      .then((verdict) => mine.signal.aborted || note(model, verdict));
  }
  const impatient = setTimeout(() => {
    for (const model of MACHINES) if (!verdicts.peek()[model]) void lookForHang(text, model);
  }, PATIENCE_MS);
  return () => {
    clearTimeout(impatient);
    mine.abort();
  };
});

// The search on show may decide what the budget did not.
outcome.subscribe((ended) => {
  if (ended && ended.verdict !== "unknown") note(machine.value, ended.verdict);
});
