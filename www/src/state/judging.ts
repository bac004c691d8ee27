// Checks by axioms, worked out on the side under each memory model that they judge.
//
// Invariant: a hearing is about the text, the axioms and the bounds on show, or there is none.

import { computed, effect, type Signal, signal } from "@preact/signals";
import type { Judgement, JudgeOptions } from "../../wasm/fencepost";
import { judge } from "../worker/jobs";
import { MEMORIES, type Memory } from "./memories";
import { messageOf } from "./notice";
import { analysis, judges, memory, source, terms } from "./store";

/** For a check that nobody has asked for. Run goes on until the checker's own limit. */
const BUDGET_MS = 20_000;
const TYPING_PAUSE_MS = 200;

export interface Case {
  source: string;
  options: JudgeOptions;
}

export interface Hearing {
  case: Case;
  judgement?: Judgement;
  /** Why the text cannot be judged at all. */
  refusal?: string;
  running: boolean;
}

export const hearings: Signal<Partial<Record<Memory, Hearing>>> = signal({});
export const hearing = computed(() => hearings.value[memory.value]);

const underWay = new Map<Memory, AbortController>();

const judgeable = computed(() => {
  const latest = analysis.value;
  return latest?.problems.length === 0 && latest.source === source.value ? latest.source : null;
});

function show(model: Memory, shown?: Hearing): void {
  hearings.value = { ...hearings.peek(), [model]: shown };
}

async function hear(heard: Case, budget?: number): Promise<void> {
  const model = heard.options.memory;
  underWay.get(model)?.abort();
  const mine = new AbortController();
  underWay.set(model, mine);
  const report = (news: Omit<Hearing, "case">): void => {
    if (underWay.get(model) === mine) show(model, { case: heard, ...news });
  };
  const until = AbortSignal.any([mine.signal, ...(budget ? [AbortSignal.timeout(budget)] : [])]);
  report({ running: true });
  try {
    const onProgress = (judgement: Judgement): void => report({ judgement, running: true });
    report({
      judgement: await judge(heard.source, heard.options, until, onProgress),
      running: false,
    });
  } catch (error) {
    report({ refusal: messageOf(error), running: false });
  }
}

/** Judges again, for as long as it takes, unless the answer is already in. */
export function judgeToTheEnd(): void {
  const shown = hearing.peek();
  if (shown && !shown.judgement?.done) void hear(shown.case);
}

export function stopJudging(): void {
  underWay.get(memory.peek())?.abort();
}

for (const model of MEMORIES) {
  const text = computed(() => (judges(model) ? judgeable.value : null));
  const axioms = computed(() => terms.value.axioms[model]);
  const threads = computed(() => terms.value.threads);
  const laps = computed(() => terms.value.laps);
  effect(() => {
    const options = {
      memory: model,
      axioms: axioms.value,
      threads: threads.value,
      laps: laps.value,
    };
    const source = text.value;
    if (source === null) return;
    const pause = options.axioms === undefined ? 0 : TYPING_PAUSE_MS;
    const timer = setTimeout(() => hear({ source, options }, BUDGET_MS), pause);
    return () => {
      clearTimeout(timer);
      underWay.get(model)?.abort();
      underWay.delete(model);
      show(model);
    };
  });
}
