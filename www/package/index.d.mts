export type Memory = "sc" | "tso" | "pso";

export interface CheckOptions {
  /** The memory model. The default is `"tso"`. */
  memory?: Memory;
  /** Only search backward, without exploring small instances or guessing invariants. */
  plain?: boolean;
  /** In seconds. Past it, the verdict is `"unknown"`. */
  timeout?: number;
}

/** A run to an unsafe state, which the store-buffer machine has replayed. */
export interface Trace {
  /** How many processes take part. */
  processes: number;
  /** The start state, by cell: `"X[#2]"`, say. */
  initial: Record<string, string>;
  steps: Step[];
}

/** A transition fires, or a buffered write of a process lands. Processes count from 1. */
export type Step = { transition: string; processes: number[] } | { flush: number };

/** What `fencepost check --json` prints. */
export type CheckResult = {
  memory: Memory;
  /** How many nodes the search expanded. */
  nodes: number;
  /** Read these before trusting `"safe"`: a model in which nothing can happen is safe too. */
  warnings: string[];
  /** The model's `invariant`s, which a safe verdict assumes and does not prove. */
  invariants: string[];
} & (
  | { verdict: "safe"; reason?: undefined; trace?: undefined }
  | { verdict: "unsafe"; reason?: undefined; trace: Trace }
  | { verdict: "unknown"; reason: string; trace?: undefined }
);

/** The source is not a valid model or litmus test. */
export class InputError extends Error {
  private constructor();
  /** Counted from 1. */
  line: number;
  /** Counted from 1. */
  column: number;
}

/**
 * Checks a `.cub` model or a `.litmus` test, given as text or as a file's bytes. It returns once it
 * has a verdict, so give a `timeout` for models that are not your own.
 *
 * @throws {InputError} If the source has an error.
 */
export function check(source: string | Uint8Array, options?: CheckOptions): CheckResult;
