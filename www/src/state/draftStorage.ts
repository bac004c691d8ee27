// Drafts in the browser's storage, one key each. docs/links.md describes the format.
//
// Invariant: a draft is overwritten only by the tab that last read or wrote it.

import { isMemory, type Memory } from "./memories";
import { isTerms, type Terms } from "./terms";

const PREFIX = "fencepost.draft.";

export interface Draft {
  id: string;
  name: string;
  source: string;
  memory: Memory;
  terms?: Terms;
  /** Milliseconds since 1970. */
  saved: number;
}

/** Every draft that can be read, newest first. */
export function listDrafts(): Draft[] {
  try {
    return Object.keys(localStorage)
      .filter((key) => key.startsWith(PREFIX))
      .flatMap((key) => readDraft(key.slice(PREFIX.length)) ?? [])
      .sort((a, b) => b.saved - a.saved);
  } catch {
    return []; // The browser forbids storage here.
  }
}

function readDraft(id: string): Draft | null {
  try {
    const { version, name, source, memory, terms, saved } = JSON.parse(
      localStorage.getItem(PREFIX + id) ?? "",
    );
    const whole = typeof name === "string" && typeof source === "string" && isMemory(memory);
    if (version !== 1 || !whole) return null;
    return {
      id,
      name,
      source,
      memory,
      terms: isTerms(terms) ? terms : undefined,
      saved: Number(saved) || 0,
    };
  } catch {
    return null;
  }
}

/**
 * Writes the next state of `previous`, or a new draft if there is none or another tab has changed
 * it since. Throws if the storage is full or forbidden.
 */
export function writeDraft(previous: Draft | null, content: Omit<Draft, "id" | "saved">): Draft {
  const work = (draft: Draft | null): string =>
    JSON.stringify([draft?.source, draft?.terms?.axioms]);
  const ours = previous && work(readDraft(previous.id)) === work(previous);
  const id = ours ? previous.id : crypto.getRandomValues(new Uint32Array(2)).join("-");
  const saved = Date.now();
  localStorage.setItem(PREFIX + id, JSON.stringify({ version: 1, ...content, saved }));
  return { id, ...content, saved };
}

export function deleteDraft(id: string): void {
  localStorage.removeItem(PREFIX + id);
}
