export type Memory = "sc" | "tso" | "pso";
/** Those that have no store-buffer machine, and are axioms alone. */
export type AxiomaticMemory = "arm" | "c11";

export interface CheckOptions {
  /** The memory model. The default is `"tso"`. */
  memory?: Memory;
  /** Only search backward, without exploring small instances or guessing invariants. */
  plain?: boolean;
  /** In seconds. Past it, the verdict is `"unknown"`. */
  timeout?: number;
}

export interface JudgeOptions extends Omit<CheckOptions, "memory"> {
  /** The default is `"c11"` for a C test, and for a program with `cat`; `"arm"` for AArch64; else `"tso"`. */
  memory?: Memory | AxiomaticMemory;
  /** Axioms of your own, as `.cat` text. `memory` then only says what the code is compiled for. */
  cat?: string;
  /** Where axioms judge: how many threads each `any` stands for. The default is 2. */
  threads?: number;
  /** Where axioms judge: how many laps a loop may run. The default is 2. */
  laps?: number;
}

/** A run to an unsafe state or to a hang, which the store-buffer machine has replayed. */
export interface Trace {
  /** How many processes take part. */
  processes: number;
  /** In a program, the name of each: `"writer"` or `"thread 0"`, say. */
  threads?: string[];
  /** The start state, by cell: `"X[#2]"`, say. */
  initial: Record<string, string>;
  steps: Step[];
  /** What is wrong with the last state. For a program it is a sentence, and has a line. */
  violation: { formula: string; line?: number };
}

/** A run to a state from which no thread of a program makes progress again. */
export interface Hang extends Trace {
  /** The threads that have not ended. */
  waiting: { process: number; thread: string; line: number; text: string }[];
}

/** How far the look for hangs went, where it found none. */
export interface HangCheck {
  /** Whether it saw every state of the sizes that it tries. */
  complete: boolean;
  /** Why it was cut short. */
  reason?: string;
  /** The most threads that it tries in a block that says `any`, if one does. */
  threads?: number;
}

/** A transition fires, or a buffered write of a process lands. Processes count from 1. */
export type Step = (
  | { transition: string; processes: number[] /** Of each `choose()`. */; choices?: boolean[] }
  | { flush: number }
) & {
  /** In a program, who takes the step: one of the trace's `threads`, or `"final"`. */
  thread?: string;
  /** In a program, the step's line. For a write that lands, that of its store. */
  line?: number;
  /** In a program, the statement at that line. */
  text?: string;
};

/** An execution that axioms allow. It stands in the place of a trace where memory has no clock. */
export interface Execution {
  threads: string[];
  /** The initial writes, which have no `process`, and then each thread's events in its own order. */
  events: {
    process?: number;
    cell?: string;
    read?: string;
    written?: string;
    order?: string;
    line?: number;
    text?: string;
  }[];
  /** Events count from 1. */
  edges: { from: number; to: number; relation: string }[];
  /** What is wrong with it or, for a litmus test, its final state. */
  outcome: string;
  line?: number;
  /** The two events that race. */
  culprits?: number[];
  advice?: string;
}

/** What `fencepost check --json` prints. */
export type CheckResult = {
  memory: Memory;
  /** How many nodes the search expanded. */
  nodes: number;
  /** Read these before trusting `"safe"`: a model in which nothing can happen is safe too. */
  warnings: string[];
  /** The model's `invariant`s, which a safe verdict assumes and does not prove. */
  invariants: string[];
  /** The transitions that read and write weak memory in one atomic step. */
  locked: string[];
  /** A program that can hang has this, whatever its verdict. */
  hang?: Hang;
  /** Any other program has this. */
  hang_check?: HangCheck;
} & (
  | {
      verdict: "safe";
      reason?: undefined;
      trace?: undefined;
      /** How many states it reaches, if the proof is that all of them were visited. */
      states?: number;
    }
  | { verdict: "unsafe"; reason?: undefined; trace: Trace }
  | {
      verdict: "unknown";
      reason: string;
      trace?: undefined;
      /** Every number of processes up to this one is proved safe. 0 if none is. */
      safe_up_to: number;
      /** A sentence for each thing that held the search up. */
      obstacles?: string[];
      /** A sentence for each thing to try. */
      advice?: string[];
      /** The moves of a path that no run follows, up to where the machine refuses it. */
      false_path?: string[];
    }
);

/** What it prints where axioms judge. */
export type JudgedResult = {
  memory: Memory | AxiomaticMemory;
  warnings: string[];
  /** How many executions the axioms allowed, before the check ended. */
  executions: number;
  /** Present if a bound cut the check off, which is then unknown. */
  bounds?: { threads: number; laps: number };
  trace?: undefined;
} & (
  | { verdict: "safe"; reason?: undefined; execution?: undefined }
  | { verdict: "unsafe"; reason?: undefined; execution: Execution }
  | { verdict: "unknown"; reason: string; execution?: undefined }
);

/** The source is not a valid program, model or litmus test. */
export class InputError extends Error {
  private constructor();
  /** Counted from 1. */
  line: number;
  /** Counted from 1. */
  column: number;
}

/**
 * Checks a program, a `.cub` model or a `.litmus` test, given as text or as a file's bytes. It returns
 * once it has a verdict, so give a `timeout` for files that are not your own.
 *
 * @throws {InputError} If the source has an error.
 */
export function check(source: string | Uint8Array, options?: CheckOptions): CheckResult;

/**
 * Under Arm, C11 or `cat`, and for a C or AArch64 test, axioms judge each execution, within bounds.
 * For such a test, give the options the type `JudgeOptions`.
 *
 * @throws {InputError} If the source or the axioms have an error, or it cannot run under `memory`.
 */
export function check(
  source: string | Uint8Array,
  options: JudgeOptions,
): CheckResult | JudgedResult;
