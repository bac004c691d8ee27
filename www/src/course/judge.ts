// Judges a lesson's task.
//
// Invariant: no answer is written in a lesson or here. Each is worked out by the checker, on the
// lesson's own model, so editing the model cannot solve a task.

import type { Lesson, Question, Task } from "../../scripts/content/schema";
import type { Machine } from "../state/memories";
import * as store from "../state/store";
import { fateAt } from "../state/timeline";
import { counted } from "../ui/wording";
import { ask } from "../worker/client";
import { decide } from "../worker/jobs";
import { fewestFences, sourceOf } from "./scenes";

export interface Judgement {
  right: boolean;
  text: string;
}

type TaskOf<Kind> = Extract<Task, { kind: Kind }>;

const right = (text: string): Judgement => ({ right: true, text });
const wrong = (text: string): Judgement => ({ right: false, text });

/** `guesses` says, for each question, whether the user thinks that its outcome is possible. */
async function judgePrediction(
  lesson: Lesson,
  questions: Question[],
  guesses: (boolean | undefined)[],
): Promise<Judgement> {
  if (questions.some((_, at) => guesses[at] === undefined)) return wrong("Answer each one first.");
  const verdicts = await Promise.all(
    questions.map((question) => decide(sourceOf(lesson, question), question.memory)),
  );
  if (verdicts.includes("unknown")) throw new Error("The checker could not decide a question.");
  const misses = verdicts.filter((verdict, at) => (verdict === "unsafe") !== guesses[at]).length;
  return misses === 0
    ? right("The checker agrees with every answer.")
    : wrong(`The checker disagrees with ${misses} of your ${questions.length} answers.`);
}

async function judgeRun(source: string, memory: Machine): Promise<Judgement> {
  const script = store.machineRun.value;
  if (!script?.moves.length) return wrong("Make some moves by hand in the Machine tab first.");
  const { frames } = await ask("play", source, memory, script);
  const moves = frames.findIndex(({ violation }) => violation);
  return moves < 0
    ? wrong("The machine replayed your run, and no state of it is unsafe.")
    : right(`The machine replayed your run, and it is unsafe after ${moves} moves.`);
}

const FATES: Record<TaskOf<"find">["fate"], string> = {
  clash: "has values that clash",
  cycle: "has a ghb cycle",
  covered: "is covered",
  meetsInit: "meets init",
};

function judgeNode(fate: keyof typeof FATES): Judgement {
  const [node] = store.timeline.value.lineage(store.selected.value);
  const actual = node && fateAt(node, store.cursor.value);
  if (node && actual === fate) return right(`Node ${node.id + 1} ${FATES[fate]}.`);
  const advice = actual === "waiting" ? "This one is still waiting: test it, or steer on." : "";
  return wrong(`Select a node that ${FATES[fate]}. ${advice}`);
}

const FENCE = /fence\s*\(\s*\)/g;

function withoutComments(source: string): string {
  let depth = 0;
  const pieces = source.split(/(\(\*|\*\))/).filter((piece) => {
    if (piece === "(*") depth++;
    return piece === "*)" ? depth-- === 0 : depth === 0;
  });
  return pieces.join(" ");
}

/** What a model says apart from its fences, and the brackets and `&&` that they may bring. */
function skeleton(source: string): string {
  return withoutComments(source)
    .replace(FENCE, "")
    .replace(/&&|[()\s]/g, "")
    .replaceAll("requires{}", "");
}

async function judgeRepair(original: string, memory: Machine): Promise<Judgement> {
  const source = store.source.value;
  const [problem] = (await ask("analyse", source)).problems;
  if (problem) return wrong(`Line ${problem.line} has an error: ${problem.message}`);
  if (skeleton(source) !== skeleton(original)) {
    return wrong("The model differs from the task’s by more than fences. Set the task up again.");
  }
  const verdict = await decide(source, memory);
  if (verdict !== "safe") {
    return wrong(`Under ${memory.toUpperCase()} the verdict is still ${verdict}.`);
  }
  const count = (text: string): number => withoutComments(text).match(FENCE)?.length ?? 0;
  const added = count(source) - count(original);
  return added > (await fewestFences(original, memory)).length
    ? wrong(`It is safe with your ${counted(added, "fence")}, but fewer will do.`)
    : right(`It is safe with ${counted(added, "fence")}, and with no fewer.`);
}

export async function judge(lesson: Lesson, guesses: (boolean | undefined)[]): Promise<Judgement> {
  const { task } = lesson;
  if (task.kind === "predict") return judgePrediction(lesson, task.questions, guesses);
  const source = sourceOf(lesson, task);
  if (task.kind === "repair") return judgeRepair(source, task.memory);
  if (store.searched.value !== source || store.memory.value !== task.memory) {
    const wanted = `${task.model}, unchanged, under ${task.memory.toUpperCase()}`;
    return wrong(`The task is about ${wanted}. Set the task up first.`);
  }
  return task.kind === "break" ? judgeRun(source, task.memory) : judgeNode(task.fate);
}
