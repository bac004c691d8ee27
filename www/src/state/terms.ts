// The terms on which axioms judge a text, as links and drafts store them. docs/links.md has the format.
//
// Invariant: they belong to the text in the editor. Whatever else is opened brings its own.

import { isMemory, type Memory } from "./memories";

export interface Terms {
  /** SC, TSO and PSO are judged by their axioms too, and not on the machine. */
  byAxioms: boolean;
  /** The `.cat` texts that the user has edited. */
  axioms: Partial<Record<Memory, string>>;
  /** How many threads each `any` stands for, and how many laps a loop may run. */
  threads: number;
  laps: number;
}

export const USUAL_TERMS: Terms = { byAxioms: false, axioms: {}, threads: 2, laps: 2 };
export const MOST = { threads: 32, laps: 64 };

/** Whether it is what a stored `terms` may be. */
export function isTerms(value: unknown): value is Terms {
  const terms: Record<string, unknown> = Object(value);
  const isBound = (name: keyof typeof MOST, bound = terms[name]): boolean =>
    typeof bound === "number" && Number.isInteger(bound) && bound >= 1 && bound <= MOST[name];
  return (
    typeof terms.byAxioms === "boolean" &&
    isBound("threads") &&
    isBound("laps") &&
    typeof terms.axioms === "object" &&
    terms.axioms !== null &&
    Object.entries(terms.axioms).every(([key, text]) => !isMemory(key) || typeof text === "string")
  );
}

/** The usual ones are not stored. */
export function unlessUsual(terms: Terms): Terms | undefined {
  return JSON.stringify(terms) === JSON.stringify(USUAL_TERMS) ? undefined : terms;
}
