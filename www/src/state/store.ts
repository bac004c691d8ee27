// What the views share. A view may write the signals under "Pointing" and "Layout"; the others
// change only through the actions, which keep them in step with the checker.

import { signal } from "@preact/signals";

export type Memory = "sc" | "tso" | "pso";
export type VerdictKind = "safe" | "unsafe" | "unknown";

/** A stretch of the editor's text, in UTF-16 code units. */
export interface Span {
  start: number;
  end: number;
}

// The model

export const source = signal("");
export const fileName = signal("model.cub");
export const memory = signal<Memory>("tso");

// The search

/** Changes whenever the checker's search does: a view that asked it something asks again. */
export const revision = signal(0);
/** The verdict of the search on show, or null while it has none. */
export const verdict = signal<{ kind: VerdictKind; reason?: string } | null>(null);
/** The checker's number for the selected node. */
export const selected = signal<number | null>(null);

// Pointing

/** Keys of what is under the pointer or has the focus. Whatever has one of them lights up. */
export const hovered = signal<readonly string[]>([]);
/** What the editor marks and scrolls to, such as the selected node's transition. */
export const editorHighlight = signal<Span | null>(null);
/** The machine view's run, as JSON. Share puts it in the link; opening a link sets it. */
export const machineRun = signal<unknown>(null);

// Layout

export type Detail = "node" | "machine" | "proof" | "states" | "fences";
/** The tab on show in the right-hand pane. */
export const detail = signal<Detail>("node");
/** The column of reading matter to the left of the playground. */
export const sidebar = signal<"lessons" | "reference" | null>(null);
export const dialog = signal<"gallery" | "drafts" | "embed" | null>(null);
/** The open lesson's name. `#lesson=NAME` sets it and opens the sidebar. */
export const lesson = signal<string | null>(null);
