// The slips in a lesson that its schema cannot see, since they depend on the texts that it names.

import { declarationsOf } from "../../src/course/judge/text.ts";
import { isMachine } from "../../src/state/memories.ts";
import type { Lesson, Scene } from "./schema.ts";

type Models = Lesson["models"];

const isProgram = (name: string): boolean => name.endsWith(".fp");

function checkScene(scene: Scene, models: Models): void {
  const { model, memory, moves, change = {} } = scene;
  const text = models[model] ?? "";
  if (!isMachine(memory)) {
    if (model.endsWith(".cub"))
      throw new Error(`${model} is a model, so its memory is sc, tso or pso.`);
    const key = (["fences", "undo", "fate", "moves"] as const).find((it) => scene[it]);
    if (key) throw new Error(`"${key}" needs a machine: sc, tso or pso, and not ${memory}.`);
  }
  const stray = Object.keys(change).find((old) => !text.includes(old));
  if (stray) throw new Error(`${model} has no "${stray}" to change.`);
  if (scene.processes && isProgram(model) && !/\bthreads\s+any\b/.test(text)) {
    throw new Error(`${model} has no "threads any" for "processes" to fix.`);
  }
  const isInstance = ({ operands }: { operands: string[] }): boolean =>
    operands.length > 0 && operands.every((operand) => /^\d+$/.test(operand));
  if ((!isProgram(model) || scene.translate) && moves && !moves.every(isInstance)) {
    throw new Error(`The moves of ${model} are a list such as req(#1) enter(#1,#2).`);
  }
}

function checkTask({ task, models }: Omit<Lesson, "id">): void {
  if (task.kind !== "write" && task.kind !== "test" && task.kind !== "orders") return;
  if (!isProgram(task.model)) throw new Error(`A task of the kind ${task.kind} needs a program.`);
  if (task.kind !== "write") return;
  const declarations = declarationsOf(models[task.model] ?? "");
  for (const name of task.edit) {
    const found = declarations.find(({ names, runs }) => !runs && names.includes(name));
    if (!found) throw new Error(`${task.model} has no function or variable "${name}" to edit.`);
    if (found.tokens.some(({ text }) => ["assert", "assume", "critical"].includes(text))) {
      throw new Error(`"${name}" is the student's, so it holds no assert, assume or critical.`);
    }
  }
}

export function checkLesson(lesson: Omit<Lesson, "id">, scenes: Scene[]): void {
  for (const scene of scenes) checkScene(scene, lesson.models);
  checkTask(lesson);
}
