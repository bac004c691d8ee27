// The messages between the page and a worker.

import type { checker } from "./checker";

export type Checker = typeof checker;

export interface Question {
  id: number;
  method: keyof Checker;
  args: unknown[];
}

export type Reply =
  /** The worker holds the named lock, if the browser has locks, for as long as it lives. */
  | { kind: "ready"; lock?: string }
  | { kind: "answer"; id: number; value: unknown }
  | { kind: "refusal"; id: number; message: string }
  /** The checker's memory can no longer be trusted. */
  | { kind: "crash" };
