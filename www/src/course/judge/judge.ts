// Judges a lesson's task.
//
// Invariant: no answer is written in a lesson or here. Each is worked out by the checker, and held
// against the lesson's own text, so changing the question cannot solve a task.

import type { Lesson } from "../../../scripts/content/schema.ts";
import type { NodeDetail, Script } from "../../../wasm/fencepost";
import { MEMORY_NAMES, type Memory } from "../../state/memories.ts";
import { judgeNode, judgeRun } from "./byHand.ts";
import { type Checker, type Judgement, wrong } from "./judgement.ts";
import { judgeOrders } from "./orders.ts";
import { judgePredictions } from "./predict.ts";
import { judgeRepair } from "./repair.ts";
import { judgeFunctions, judgeTest } from "./write.ts";

/** All of the page that a task may be about. */
export interface Answer {
  source: string;
  memory: Memory;
  guesses: (boolean | undefined)[];
  run: Script | null;
  /** The selected node, and the labels of the steps from it back to its root. */
  node: NodeDetail | undefined;
  path: string[];
}

export async function judge(checker: Checker, lesson: Lesson, answer: Answer): Promise<Judgement> {
  const { task, models } = lesson;
  if (task.kind === "predict") {
    return judgePredictions(checker, lesson, task.questions, answer.guesses);
  }
  const [original, source] = [models[task.model] ?? "", answer.source];
  switch (task.kind) {
    case "repair":
      return judgeRepair(checker, original, task.memory, source);
    case "orders":
      return judgeOrders(checker, original, task.memory, source);
    case "write":
      return judgeFunctions(checker, task, original, source);
    case "test":
      return judgeTest(checker, task, original, models[task.mended] ?? "", source);
  }
  if (source !== original || answer.memory !== task.memory) {
    const wanted = `${task.model}, unchanged, under ${MEMORY_NAMES[task.memory]}`;
    return wrong(`The task is about ${wanted}. Set the task up first.`);
  }
  return task.kind === "break"
    ? judgeRun(checker, source, task.memory, answer.run)
    : judgeNode(task.fate, answer.node, answer.path);
}
