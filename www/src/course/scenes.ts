// Puts the playground in the state that a lesson or its judge asks for, by the actions that its own
// buttons use.

import type { Lesson, Scene } from "../../scripts/content/schema";
import { loadModel, setMemory, setTerms, watchRun } from "../state/actions";
import { showView } from "../state/activities";
import { isMachine } from "../state/memories";
import { handle, steer } from "../state/steering";
import { run, select } from "../state/stepping";
import * as store from "../state/store";
import { type Terms, USUAL_TERMS } from "../state/terms";
import { fateAt } from "../state/timeline";
import { ask } from "../worker/client";
import { checker } from "./checker";
import type { Exhibit, Subject } from "./judge/judgement";
import { scriptOf, subjectOf } from "./judge/subject";

function termsOf({ threads = USUAL_TERMS.threads, laps = USUAL_TERMS.laps }: Subject): Terms {
  return { ...USUAL_TERMS, threads, laps };
}

/** Takes the steps one by one, unless the user opens something else meanwhile. */
async function inOrder(opened: Promise<void>, steps: (() => unknown)[]): Promise<void> {
  const opening = store.openings.value;
  await opened;
  for (const step of steps) {
    if (store.openings.value !== opening) return;
    await step();
  }
}

async function undo(label: string): Promise<void> {
  const node = store.selected.value ?? 0;
  const bare = (text: string): string => text.replaceAll(" ", "");
  const index = (await ask("instances", node)).findIndex((it) => bare(it.label) === bare(label));
  if (index < 0) throw new Error(`The lesson asks to undo ${label}, which this node cannot.`);
  await steer(node, index);
}

/** Among the selected node and the other cases of its transition, selects the one with that fate. */
async function selectByFate(fate: Scene["fate"]): Promise<void> {
  const [last, parent] = store.timeline.value.lineage(store.selected.value);
  // A node dies at birth, but is found to be covered or to meet init only when it is handled.
  if (last && (fate === "covered" || fate === "meetsInit")) await handle(last.id);
  const node = parent?.children.find(
    (child) => child.label === last?.label && fateAt(child, Infinity) === fate,
  );
  if (!node)
    throw new Error(`The lesson asks for a node with the fate “${fate}”, and none has it.`);
  select(node.id);
}

async function watchHang(source: string): Promise<void> {
  const { hang } = await checker.hangs(source, store.machine.value);
  if (!hang) throw new Error("The lesson asks for a hang, and none was found.");
  if (store.source.value === source) watchRun(hang.run);
}

/** Counts the scenes asked for. Of two that are being prepared at once, only the later opens. */
let stagings = 0;

export async function stage(
  lesson: Lesson,
  scene: Scene,
  { conceal } = { conceal: false },
): Promise<void> {
  const staging = ++stagings;
  const subject = await subjectOf(checker, lesson, scene);
  if (staging !== stagings) return;
  const { source, memory } = subject;
  const { moves, search, show } = scene;
  const name = scene.translate ? scene.model.replace(/\.\w+$/, ".cub") : scene.model;
  const searches = scene.undo || (search === "end" && !moves);
  const opened = loadModel({ source, name, memory, terms: termsOf(subject) });
  store.concealed.value = conceal;
  await inOrder(opened, [
    () => searches && showView("node"),
    // Run ends on the machine, unless the search or a table of outcomes is on show.
    () => search === "run" && isMachine(memory) && showView("machine"),
    ...(scene.undo ?? []).map((label) => () => undo(label)),
    () => scene.fate && selectByFate(scene.fate),
    () => search && run(search === "end"),
    async () => moves && watchRun(await scriptOf(checker, source, store.machine.value, moves)),
    () => show && (show === "hang" ? watchHang(source) : showView(show)),
  ]);
}

/** Shows what a judgement rests on. If it is about the editor's own text, that stays in hand. */
export function exhibit(shown: Exhibit, name: string): Promise<void> {
  const { source, memory, shows } = shown;
  const terms = termsOf(shown);
  const isInHand = source === store.source.value;
  if (isInHand) setTerms(terms);
  const opened = isInHand ? setMemory(memory) : loadModel({ source, name, memory, terms });
  if (shows === "execution" || shows === "cycle") {
    return inOrder(opened, [() => showView("execution")]);
  }
  return inOrder(opened, [
    () => run(false),
    () => showView(shows === "proof" ? "proof" : "machine"),
    () => shown.run && watchRun(shown.run),
  ]);
}
