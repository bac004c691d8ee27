// The text that a scene or a question is about, and the run that a scene's moves stand for.

import type { Lesson, Scene } from "../../../scripts/content/schema.ts";
import type { Fence, Playback, Script, ScriptMove } from "../../../wasm/fencepost";
import { withFences } from "../../fences/edits.ts";
import { isMachine, type Machine } from "../../state/memories.ts";
import type { Checker, Subject } from "./judgement.ts";

type Moves = NonNullable<Scene["moves"]>;

/** One of the smallest sets of fences that make it safe, and leave no hang that SC does not have. */
export async function fewestFences(
  checker: Checker,
  source: string,
  memory: Machine,
): Promise<Fence[]> {
  const { sets, mending, done, incomplete } = await checker.fences(source, memory);
  const [smallest] = [...sets, ...mending]
    .filter(({ hang }) => !hang)
    .map(({ fences }) => fences)
    .sort((a, b) => a.length - b.length);
  if (!smallest || !done || incomplete) throw new Error("The checker found no smallest repair.");
  return smallest;
}

export async function subjectOf(checker: Checker, lesson: Lesson, scene: Scene): Promise<Subject> {
  const { model, memory, processes, threads, laps } = scene;
  let source = lesson.models[model] ?? "";
  for (const [old, text] of Object.entries(scene.change ?? {})) {
    source = source.replaceAll(old, () => text);
  }
  if (processes) {
    source = model.endsWith(".fp")
      ? source.replace(/\bthreads\s+any\b/g, `threads ${processes}`)
      : `number_procs ${processes}\n\n${source}`;
  }
  if (scene.fences && isMachine(memory)) {
    source = withFences(source, await fewestFences(checker, source, memory));
  }
  if (scene.translate) source = (await checker.analyse(source)).translation ?? source;
  return { source, memory, threads, laps };
}

/** `land(#2)` lands the oldest entry of #2's buffer, and `land(#2,3)` the third oldest. */
function modelScript(moves: Moves, fixed: number | undefined): Script {
  const script = moves.map(({ name, operands }): ScriptMove => {
    const numbers = operands.map(Number);
    const [flush = 1, place = 1] = numbers;
    return name === "land"
      ? { flush, entry: place - 1 }
      : { transition: name, namesake: 0, processes: numbers, picks: [] };
  });
  const named = script.flatMap((move) => ("processes" in move ? move.processes : []));
  return { processes: fixed ?? Math.max(2, ...named), initial: [], moves: script };
}

/** `0` or `writer` advances a thread, `0(false)` with that choice, and `land(0,x)` lands its `x`. */
function programMove({ frames, offers }: Playback, { name, operands }: Moves[number]): ScriptMove {
  const [who, ...rest] = name === "land" ? operands : [name, ...operands];
  const threads = frames.at(-1)?.processes ?? [];
  const actor = 1 + threads.findIndex((it, at) => it.name === who || String(at) === who);
  const fits = (move: ScriptMove): boolean => {
    if (name !== "land")
      return "choices" in move && rest.every((it, at) => it === `${move.choices[at]}`);
    const entry = "flush" in move ? threads[actor - 1]?.buffer[move.entry] : undefined;
    return entry?.writes.some(({ cell }) => cell === (rest[0] ?? cell)) ?? false;
  };
  const offer = offers.find((it) => it.actor === actor && !it.obstacle && fits(it.action));
  if (!offer)
    throw new Error(`Move ${frames.length} of the lesson’s run, by ${who}, cannot be made.`);
  return offer.action;
}

export async function scriptOf(
  checker: Checker,
  source: string,
  memory: Machine,
  moves: Moves,
): Promise<Script> {
  const { language, processes } = await checker.analyse(source);
  if (language !== "program") return modelScript(moves, processes);
  let playback = await checker.play(source, memory, { processes: 2, initial: [], moves: [] });
  for (const move of moves) {
    const { script } = playback;
    const longer = { ...script, moves: [...script.moves, programMove(playback, move)] };
    playback = await checker.play(source, memory, longer);
  }
  return playback.script;
}
