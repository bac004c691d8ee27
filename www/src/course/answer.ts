// The student's answer, as the playground holds it.
//
// Invariant: a written answer is never more than a press away, whatever a scene or a judgement has
// put in the editor since.

import { useSignal, useSignalEffect } from "@preact/signals";
import type { Task } from "../../scripts/content/schema";
import { loadModel, type Opening } from "../state/actions";
import { showView } from "../state/activities";
import { draftInHand, drafts } from "../state/drafts";
import { isMachine } from "../state/memories";
import * as store from "../state/store";
import { ask } from "../worker/client";
import type { Answer } from "./judge/judge";

export async function readAnswer(task: Task, guesses: Answer["guesses"]): Promise<Answer> {
  const line = store.timeline.value.lineage(store.selected.value);
  const id = task.kind === "find" ? line[0]?.id : undefined;
  return {
    source: store.source.value,
    memory: store.memory.value,
    guesses,
    run: store.machineRun.value,
    path: line.slice(0, -1).map(({ label }) => label),
    node: id === undefined ? undefined : await ask("detail", id, store.cursor.value),
  };
}

interface WrittenAnswer {
  /** There is one, and the editor holds something else. */
  isAway: boolean;
  /** Takes the editor's text for the answer, whatever its name. */
  keep(): void;
  restore(): Promise<void>;
}

export function useWrittenAnswer(task: Task): WrittenAnswer {
  const written =
    task.kind === "predict" || task.kind === "break" || task.kind === "find" ? undefined : task;
  const stored = drafts.peek().find(({ name }) => name === written?.model);
  const kept = useSignal<Opening | undefined>(stored && { ...stored, draft: stored });
  useSignalEffect(() => {
    const draft = draftInHand.value;
    const isTheAnswer = draft?.name === written?.model || draft?.id === kept.peek()?.draft?.id;
    if (written && draft && isTheAnswer) kept.value = { ...draft, draft };
  });
  return {
    isAway:
      kept.value !== undefined && kept.value.source !== store.source.value && !draftInHand.value,
    keep() {
      if (!written) return;
      const draft = draftInHand.value ?? undefined;
      // A scene's text, such as the solution, does not take the place of the student's own.
      if (draft || !kept.value?.draft)
        kept.value = { source: store.source.value, name: store.fileName.value, draft };
    },
    async restore() {
      if (!written || !kept.value) return;
      await loadModel({ ...kept.value, memory: written.memory, terms: undefined });
      if (isMachine(written.memory)) await showView("machine");
    },
  };
}
