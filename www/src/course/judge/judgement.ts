// What a task's judge works with, and what it hands back.
//
// Invariant: nothing in this folder touches the page. It asks a `Checker`, so the tests can put
// many answers to it without a browser.

import type * as wasm from "../../../wasm/fencepost";
import type { Machine, Memory } from "../../state/memories.ts";

/** A search that is stopped for time gives no outcome, or a result that is not `done`. */
export interface Checker {
  analyse(source: string): Promise<wasm.Analysis>;
  play(source: string, memory: Machine, script: wasm.Script): Promise<wasm.Playback>;
  outcome(source: string, memory: Machine): Promise<wasm.Outcome | undefined>;
  hangs(source: string, memory: Machine): Promise<wasm.Hangs>;
  fences(source: string, memory: Machine): Promise<wasm.Repair>;
  judge(source: string, options: wasm.JudgeOptions): Promise<wasm.Judgement>;
  refute(source: string, options: wasm.JudgeOptions): Promise<wasm.Refutations>;
}

/** A text, and all that its verdict depends on. */
export interface Subject {
  source: string;
  memory: Memory;
  threads?: number;
  laps?: number;
}

/** What the playground can show for a reason. */
export interface Exhibit extends Subject {
  shows: "run" | "hang" | "execution" | "cycle" | "proof";
  run?: wasm.Script;
}

export interface Reason {
  /** The point of it in a sentence or two, for which the rest is the evidence. */
  gist?: string;
  text: string;
  /** It is about a mistake of the student's. */
  amiss?: boolean;
  /** A run, a few words to a move. */
  moves?: string[];
  /** Events that would each have to come before the next, and the last before the first. */
  cycle?: { event: string; link: string }[];
  exhibit?: Exhibit;
}

export interface Judgement {
  right: boolean;
  text: string;
  reasons: Reason[];
}

export function right(text: string, ...reasons: Reason[]): Judgement {
  return { right: true, text, reasons };
}

export function wrong(text: string, ...reasons: Reason[]): Judgement {
  return { right: false, text, reasons };
}

/** The refusal of a text that does not load, if it does not. */
export async function refuseErrors(
  checker: Checker,
  source: string,
): Promise<Judgement | undefined> {
  const [problem] = (await checker.analyse(source)).problems;
  if (!problem) return undefined;
  const mend = problem.help ? [{ text: `Help: ${problem.help}` }] : [];
  return wrong(`Line ${problem.line} has an error: ${problem.message}.`, ...mend);
}
