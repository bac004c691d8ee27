// What the views share. A view may write the signals under "Pointing" and "Layout"; the others
// change only through the actions, which keep them in step with the checker.

import { computed, signal } from "@preact/signals";
import type { Analysis, Hangs, Outcome, Progress, Script, TextRange } from "../../wasm/fencepost";
import { isMachine, type Machine, type Memory } from "./memories";
import { USUAL_TERMS } from "./terms";
import { Timeline } from "./timeline";
import { ACTIVITY_OF, DETAILS, type Detail, likelyLanguage } from "./views";

export type { VerdictKind } from "../../wasm/fencepost";
export type { Memory };

// The model

export const source = signal("");
export const fileName = signal("model.cub");
/** Counts the models put in the editor, each of which starts a new history of edits. */
export const openings = signal(0);
export const memory = signal<Memory>("tso");
/** What the checker made of `source`. It lags behind while the user types. */
export const analysis = signal<(Analysis & { source: string }) | null>(null);
export const language = computed(() => analysis.value?.language ?? likelyLanguage(fileName.value));
export const isLitmus = computed(() => language.value === "litmus");
export const isProgram = computed(() => language.value === "program");
/** What sentences call the text that is checked. */
export const noun = computed(() => (isProgram.value ? "program" : "model"));
/** On which axioms judge it. */
export const terms = signal(USUAL_TERMS);

/** Whether axioms judge the text under a memory model, in the place of the search and the machine. */
export function judges(model: Memory): boolean {
  const latest = analysis.value;
  if (!latest || latest.language === "cub" || !latest.memories.includes(model)) return false;
  return !isMachine(model) || !latest.modelled || terms.value.byAxioms;
}

export const isJudged = computed(() => judges(memory.value));
/** What the search and the machine run under. While axioms judge, neither is on show. */
export const machine = computed<Machine>(() => (isMachine(memory.value) ? memory.value : "sc"));
/** The final state of a litmus test that is asked about, in place of the test's condition. */
export const finalState = signal<string | null>(null);
/** The text that the search holds: `source`, or the model of `finalState`. Null if it has errors. */
export const searched = signal<string | null>(null);

// The search

/** Whether it is the paper's search alone, with no guessed invariants. */
export const plain = signal(true);
/** It grows in place; `revision` tells when. */
export const timeline = signal(new Timeline());
/** Changes whenever the checker's search does: a view that asked it something asks again. */
export const revision = signal(0);
export const progress = signal<Progress | null>(null);
/** How many steps the search has taken. */
export const lastStep = computed(() => progress.value?.step ?? 0);
/** The step on show, which is earlier than the last after Back. */
export const cursor = signal(0);
export const motion = signal<"idle" | "playing" | "running" | "stopped">("idle");
/** How the search ended, if its end is on show. */
export const outcome = computed<Outcome | null>(
  () => (!isJudged.value && cursor.value === lastStep.value && progress.value?.outcome) || null,
);
/** The checker's number for the selected node. */
export const selected = signal<number | null>(null);

/** What the look for a program's hangs has found under each memory model, once it has ended. */
export const hangs = signal<Partial<Record<Memory, Hangs>>>({});
export const hang = computed(() => hangs.value[memory.value]?.hang);

// Pointing

/** Keys of what is under the pointer or has the focus. Whatever has one of them lights up. */
export const hovered = signal<readonly string[]>([]);
/** What the editor marks and scrolls to, such as the selected node's transition. */
export const editorHighlight = signal<TextRange | null>(null);
/** The accesses that race, or the statement that fails, in the execution on show. */
export const culprits = signal<readonly TextRange[]>([]);
/** In the `.cat` text, the axiom that forbids the candidate on show. */
export const brokenAxiom = signal<TextRange | null>(null);
/** The machine view's run, which Share stores. Null stands for the outcome's run, if it has one. */
export const machineRun = signal<Script | null>(null);
/** The last false path that the machine was given, which it must not pass off as a bug. */
export const falsePath = signal<Script | null>(null);
/** The machine is to play its run from the start. It sets this back once it does. */
export const wantsPlaying = signal(false);

// Layout

/** The view that was asked for last. `showView` also makes sure that the text can have it. */
export const detail = signal<Detail>("machine");
/** Those that the text has, as it is judged now. */
export const views = computed(() =>
  DETAILS.filter((it) =>
    it === "states" ? isLitmus.value : isJudged.value === (it === "execution"),
  ),
);
/** The view on show. */
export const view = computed((): Detail => {
  if (views.value.includes(detail.value)) return detail.value;
  return isJudged.value ? "execution" : isLitmus.value ? "states" : "machine";
});
export const activity = computed(() => ACTIVITY_OF[view.value]);
/** Whether the axioms are unfolded under the editor, where they judge. */
export const showsAxioms = signal(false);
/** The most columns that a node's graph has had since the text was opened. The pane keeps their room. */
export const widestGraph = signal(0);
export const graphColumns = computed(() =>
  Math.max(widestGraph.value, analysis.value?.processes ?? 0),
);
/** A lesson is asking for a prediction, so the tiles must not give the answer away. */
export const concealed = signal(false);
/** Whether the text is the one that a newcomer is met with, and nothing else has been opened. */
export const isWelcoming = signal(false);
/** The column of reading matter to the left of the playground. */
export const sidebar = signal<"lessons" | "reference" | null>(null);
export const dialog = signal<"gallery" | "new" | "drafts" | "embed" | null>(null);
/** The open lesson's name. `#lesson=NAME` sets it and opens the sidebar. */
export const lesson = signal<string | null>(null);
/** Whether the page is in a frame of someone's notes. It then stores no draft. */
export const embedded = signal(false);
