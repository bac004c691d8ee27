// Puts the playground in the state that a lesson asks for, by the actions that its own buttons use.

import type { Lesson, Scene } from "../../scripts/content/schema";
import type { Fence, Script, ScriptMove } from "../../wasm/fencepost";
import { withFences } from "../fences/edits";
import { loadModel, watchRun } from "../state/actions";
import type { Machine } from "../state/memories";
import { handle, steer } from "../state/steering";
import { run, select } from "../state/stepping";
import * as store from "../state/store";
import { fateAt } from "../state/timeline";
import { ask } from "../worker/client";
import { findFences } from "../worker/jobs";

type Instances = NonNullable<Scene["moves"]>;

export function sourceOf(lesson: Lesson, { model, processes }: Scene): string {
  const source = lesson.models[model] ?? "";
  return processes ? `number_procs ${processes}\n\n${source}` : source;
}

/** One of the smallest sets of fences that make the model safe. */
export async function fewestFences(source: string, memory: Machine): Promise<Fence[]> {
  const { sets, done, incomplete } = await findFences(source, memory);
  const [smallest] = sets.map(({ fences }) => fences).sort((a, b) => a.length - b.length);
  if (!smallest || !done || incomplete) throw new Error("The checker found no smallest repair.");
  return smallest;
}

/** `land(#2)` lands the oldest entry of #2's buffer, and `land(#2,3)` the third oldest. */
function scriptOf(moves: Instances): Script {
  const script = moves.map(({ name, numbers }): ScriptMove => {
    const [flush = 1, place = 1] = numbers;
    return name === "land"
      ? { flush, entry: place - 1 }
      : { transition: name, namesake: 0, processes: numbers, picks: [] };
  });
  const named = script.flatMap((move) => ("processes" in move ? move.processes : []));
  const processes = store.analysis.value?.processes ?? Math.max(2, ...named);
  return { processes, initial: [], moves: script };
}

async function undo({ name, numbers }: Instances[number]): Promise<void> {
  const node = store.selected.value ?? 0;
  const label = `${name}(${numbers.map((number) => `#${number}`).join(",")})`;
  const offered = await ask("instances", node);
  const index = offered.findIndex((instance) => instance.label.replaceAll(" ", "") === label);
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

export async function stage(lesson: Lesson, scene: Scene): Promise<void> {
  const { model, memory } = scene;
  let source = sourceOf(lesson, scene);
  if (scene.fences) source = withFences(source, await fewestFences(source, memory));
  const loaded = loadModel({ source, name: model, memory });
  const opening = store.openings.value;
  const steps = [
    ...(scene.undo ?? []).map((instance) => () => undo(instance)),
    () => scene.fate && selectByFate(scene.fate),
    () => scene.search && run(true),
    () => scene.moves && watchRun(scriptOf(scene.moves)),
    () => {
      if (scene.show) store.detail.value = scene.show;
    },
  ];
  await loaded;
  for (const step of steps) {
    // The user has opened something else meanwhile.
    if (store.openings.value !== opening) return;
    await step();
  }
}
