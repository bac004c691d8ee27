// What a button or a lesson can do to the model. Moving through its search is in stepping.ts.

import { batch } from "@preact/signals";
import type { Script } from "../../wasm/fencepost";
import { setAddress } from "./address";
import { whileBusy } from "./busy";
import type { Draft } from "./draftStorage";
import { keepDraft, workOn } from "./drafts";
import { expectText, inTurn, invalidate } from "./session";
import * as store from "./store";
import { type Terms, USUAL_TERMS } from "./terms";
import { FIRST_VIEW, likelyLanguage } from "./views";

const TYPING_PAUSE_MS = 250;

export interface Opening {
  source: string;
  /** A file name, such as `peterson.cub`. */
  name: string;
  memory?: store.Memory;
  finalState?: string;
  terms?: Terms;
  /** The draft that it is, which edits then update. Otherwise the first edit starts a new one. */
  draft?: Draft;
  /** The address's fragment that opens it again. */
  fragment?: string;
}

/** Puts a model in the editor and starts its search afresh. No draft is touched. */
export function loadModel(opening: Opening): Promise<void> {
  invalidate();
  const language = likelyLanguage(opening.name);
  expectText(language, opening.memory !== undefined);
  workOn(opening.draft ?? null);
  setAddress(opening.fragment ?? "", opening.draft?.id);
  batch(() => {
    // The editor's positions count a line's end as one character.
    store.source.value = opening.source.replace(/\r\n?/g, "\n");
    store.fileName.value = opening.name;
    store.memory.value = opening.memory ?? store.memory.value;
    store.finalState.value = opening.finalState ?? null;
    store.terms.value = opening.terms ?? USUAL_TERMS;
    store.analysis.value = null;
    store.detail.value = FIRST_VIEW[language];
    store.showsAxioms.value = Object.keys(store.terms.value.axioms).length > 0;
    store.isWelcoming.value = store.concealed.value = false;
    store.widestGraph.value = 0;
    store.openings.value++;
  });
  return inTurn();
}

export function openDraft(draft: Draft): Promise<void> {
  return loadModel({ ...draft, draft });
}

/** Changes the text as an edit that can be undone. It is checked once the typing pauses. */
export function edit(text: string): void {
  invalidate();
  batch(() => {
    store.source.value = text;
    store.finalState.value = null;
  });
  keepDraft();
  const pause = new Promise((resolve) => setTimeout(resolve, TYPING_PAUSE_MS));
  void whileBusy(pause.then(() => (store.source.value === text ? inTurn() : undefined)));
}

export function setMemory(memory: store.Memory): Promise<void> {
  return askAbout(store.finalState.value, memory);
}

/** Searches for one final state of the litmus test or, given null, for the model's own question. */
export function askAbout(finalState: string | null, memory: store.Memory): Promise<void> {
  invalidate();
  batch(() => {
    store.finalState.value = finalState;
    store.memory.value = memory;
  });
  keepDraft({ create: false });
  return inTurn();
}

/** Edited axioms are the user's work, so they start a draft as an edit to the text does. */
export function setTerms(change: Partial<Terms>): void {
  const switches = change.byAxioms !== undefined;
  if (switches) invalidate();
  batch(() => {
    store.terms.value = { ...store.terms.value, ...change };
    if (switches) store.finalState.value = null;
  });
  keepDraft({ create: change.axioms !== undefined });
  if (switches) void inTurn();
}

export function watchRun(run: Script | null, { play } = { play: false }): void {
  batch(() => {
    store.machineRun.value = run;
    store.wantsPlaying.value = play;
    if (store.view.value !== "graph") store.detail.value = "machine";
  });
}
