// Drafts in the browser's storage, one key each. docs/links.md describes the format.
//
// Invariant: a draft is overwritten only by the tab that last read or wrote it.

import { isMemory, type Memory } from "./memories";

const PREFIX = "fencepost.draft.";

export interface Draft {
  id: string;
  name: string;
  source: string;
  memory: Memory;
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
    const { version, name, source, memory, saved } = JSON.parse(
      localStorage.getItem(PREFIX + id) ?? "",
    );
    const whole = typeof name === "string" && typeof source === "string" && isMemory(memory);
    return version === 1 && whole ? { id, name, source, memory, saved: Number(saved) || 0 } : null;
  } catch {
    return null;
  }
}

/**
 * Writes the next state of `previous`, or a new draft if there is none or another tab has changed
 * it since. Throws if the storage is full or forbidden.
 */
export function writeDraft(previous: Draft | null, content: Omit<Draft, "id" | "saved">): Draft {
  const ours = previous && readDraft(previous.id)?.source === previous.source;
  const id = ours ? previous.id : crypto.getRandomValues(new Uint32Array(2)).join("-");
  const saved = Date.now();
  localStorage.setItem(PREFIX + id, JSON.stringify({ version: 1, ...content, saved }));
  return { id, ...content, saved };
}

export function deleteDraft(id: string): void {
  localStorage.removeItem(PREFIX + id);
}
