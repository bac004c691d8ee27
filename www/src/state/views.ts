// The three activities, and the views that each is made of.
//
// Invariant: a view belongs to one activity, so the view on show names the activity, in a link too.

import type { Analysis } from "../../wasm/fencepost";

export const ACTIVITIES = ["threads", "outcomes", "search"] as const;
export type Activity = (typeof ACTIVITIES)[number];

export const DETAILS = [
  "machine",
  "graph",
  "fences",
  "states",
  "execution",
  "node",
  "proof",
] as const;
export type Detail = (typeof DETAILS)[number];

export const ACTIVITY_OF: Record<Detail, Activity> = {
  machine: "threads",
  graph: "threads",
  fences: "threads",
  states: "outcomes",
  execution: "outcomes",
  node: "search",
  proof: "search",
};

export type Language = Analysis["language"];

/** Where a text opens. */
export const FIRST_VIEW: Record<Language, Detail> = {
  program: "machine",
  litmus: "states",
  cub: "node",
};

/** What to arrange the page for until the checker has read the text, which alone decides. */
export function likelyLanguage(fileName: string): Language {
  return fileName.endsWith(".fp") ? "program" : fileName.endsWith(".litmus") ? "litmus" : "cub";
}
