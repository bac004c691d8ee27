// The draft that the editor's text belongs to.
//
// Invariant: only the user's own edits reach a draft. Whatever else is opened lets go of it first.

import { signal } from "@preact/signals";
import { setAddress } from "./address";
import { type Draft, deleteDraft, listDrafts, writeDraft } from "./draftStorage";
import { warn } from "./notice";
import { embedded, fileName, isWelcoming, memory, source, terms } from "./store";
import { unlessUsual } from "./terms";

export const drafts = signal(listDrafts());
export const draftInHand = signal<Draft | null>(null);

let hasWarned = false;

export function workOn(draft: Draft | null): void {
  draftInHand.value = draft;
}

/** What is pasted over the whole text is another model, and must not overwrite this one's draft. */
export function startAnew(): void {
  workOn(null);
  fileName.value = "untitled";
  isWelcoming.value = false;
}

/** Stores the editor's text in its draft, or in a new one unless `create` is false. */
export function keepDraft({ create } = { create: true }): void {
  const previous = draftInHand.value;
  if (embedded.value || !(previous || create)) return;
  try {
    const content = {
      name: fileName.value,
      source: source.value,
      memory: memory.value,
      terms: unlessUsual(terms.value),
    };
    const draft = writeDraft(previous, content);
    // Browsers ration changes of address, so it is not set at every key.
    if (draft.id !== previous?.id || location.hash.startsWith("#v")) setAddress("", draft.id);
    workOn(draft);
    drafts.value = [draft, ...drafts.value.filter(({ id }) => id !== draft.id)];
    hasWarned = false;
  } catch (error) {
    const isFull = error instanceof DOMException && error.name === "QuotaExceededError";
    const fault = isFull ? "has no room for" : "does not let this page store";
    if (!hasWarned) warn(`This browser ${fault} your draft. Save it as a file to keep it.`);
    hasWarned = true;
  }
}

export function discard(draft: Draft): void {
  deleteDraft(draft.id);
  if (draftInHand.value?.id === draft.id) workOn(null);
  drafts.value = listDrafts();
}

addEventListener("storage", () => {
  drafts.value = listDrafts();
});
