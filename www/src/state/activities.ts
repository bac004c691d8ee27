// Turning from one activity or view to another.
//
// Invariant: a turn changes neither the text nor its search. It may change who judges the text, since
// executions belong to the axioms, and runs and trees to the machine.

import { batch, computed } from "@preact/signals";
import { setMemory, setTerms } from "./actions";
import { isMachine, MEMORY_NAMES } from "./memories";
import { inform } from "./notice";
import { inTurn } from "./session";
import * as store from "./store";
import { ACTIVITIES, ACTIVITY_OF, type Activity, type Detail } from "./views";

/** A model has no axioms to explore, and a C or AArch64 test no machine. */
export const activities = computed(() => {
  const latest = store.analysis.value;
  const hasMachine = !latest || latest.modelled || !store.isLitmus.value;
  return ACTIVITIES.filter(
    (it) =>
      it === store.activity.value ||
      (it === "outcomes" ? store.language.value !== "cub" : hasMachine),
  );
});

/** Shows a view, and so its activity. The promise ends when the checker has caught up. */
export function showView(view: Detail): Promise<void> {
  const memory = store.memory.value;
  batch(() => {
    store.detail.value = view;
    if (view === "execution" && !store.isJudged.value) setTerms({ byAxioms: true });
    if (ACTIVITY_OF[view] === "outcomes" || !store.isJudged.value) return;
    setTerms({ byAxioms: false });
    if (isMachine(memory)) return;
    void setMemory("tso");
    inform(`${MEMORY_NAMES[memory]} has axioms but no machine, so this is under TSO.`);
  });
  return inTurn();
}

export function turnTo(activity: Activity): Promise<void> {
  const outcomes = store.isLitmus.value ? "states" : "execution";
  return showView(({ threads: "machine", outcomes, search: "node" } as const)[activity]);
}
