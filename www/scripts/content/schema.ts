// What a lesson may ask of the playground. docs/teaching.md describes it for authors.

import { z } from "zod";
import { MACHINES, MEMORIES } from "../../src/state/memories.ts";
import { DETAILS } from "../../src/state/views.ts";

const count = z.int().positive().optional();

/** A file beside the lesson or in examples/, what to do to its text, and what to put it under. */
const subject = {
  model: z.string(),
  memory: z.enum(MEMORIES),
  change: z.record(z.string(), z.string()).optional(),
  processes: count,
  threads: count,
  laps: count,
};

const file = { model: z.string(), memory: z.enum(MEMORIES) };
const onMachine = { ...file, memory: z.enum(MACHINES) };

/** Such as `req(#1) enter(#1,#2) land(#2)` or, for a program, `0 writer land(writer,ready)`. */
const list = z
  .string()
  .regex(
    /^\s*(\w+(\(#?\w+(,\s*#?[\w[\]]+)*\))?(\s+|$|(?<=\))))+$/,
    "Expected a list such as req(#1) enter(#1,#2), or 0 1 land(0)",
  )
  .transform((text) =>
    [...text.matchAll(/(\w+)(?:\((.*?)\))?/g)].map(([, name = "", inside]) => ({
      name,
      operands: inside?.split(",").map((operand) => operand.replace("#", "").trim()) ?? [],
    })),
  );

/** A program's steps have labels such as `thread A: line 6 → 7`, which only a YAML list can part. */
const undo = z.union([
  z.array(z.string()),
  list.transform((steps) =>
    steps.map(({ name, operands }) => `${name}(${operands.map((it) => `#${it}`).join(",")})`),
  ),
]);

const fate = z.enum(["clash", "cycle", "covered", "meetsInit"]);

/** A state to put the playground in. Its parts are applied in this order. */
export const scene = z.strictObject({
  ...subject,
  fences: z.literal("fewest").optional(),
  translate: z.literal(true).optional(),
  undo: undo.optional(),
  fate: fate.optional(),
  search: z.enum(["end", "run"]).optional(),
  moves: list.optional(),
  show: z.enum([...DETAILS, "hang"]).optional(),
  /** What the lesson says of it. Only the tests read this. */
  expect: z.enum(["safe", "bounded", "unsafe", "race", "hang"]).optional(),
});

const question = z.strictObject({ ask: z.string(), ...subject });
const words = z.array(z.string());

const task = z.discriminatedUnion("kind", [
  z.strictObject({ kind: z.literal("predict"), questions: z.array(question).min(1) }),
  z.strictObject({ kind: z.literal("break"), ...onMachine }),
  z.strictObject({ kind: z.literal("repair"), ...onMachine }),
  z.strictObject({ kind: z.literal("find"), ...onMachine, undo: undo.optional(), fate }),
  z.strictObject({
    kind: z.literal("write"),
    ...file,
    edit: words.min(1),
    without: words.optional(),
  }),
  z.strictObject({ kind: z.literal("test"), ...onMachine, mended: z.string() }),
  z.strictObject({ kind: z.literal("orders"), ...file }),
]);

export const frontMatter = z.strictObject({
  title: z.string(),
  summary: z.string(),
  /** The track that starts here. The lessons that follow belong to it, up to the next. */
  track: z.strictObject({ title: z.string(), summary: z.string() }).optional(),
  start: scene,
  task,
});

export type Scene = z.infer<typeof scene>;
export type Question = z.infer<typeof question>;
export type Task = z.infer<typeof task>;
export type TaskOf<Kind> = Extract<Task, { kind: Kind }>;

export interface Lesson extends z.infer<typeof frontMatter> {
  /** Its folder's name without the leading number, so that a link outlives a reordering. */
  id: string;
  html: { body: string; task: string; hint: string; solution: string };
  /** The solution's numbered answers to a prediction, each with its reason. */
  answers: { possible: boolean; why: string }[];
  /** What the buttons in `html` do, by their `data-scene`. */
  scenes: Scene[];
  /** The text of each model that it names. */
  models: Record<string, string>;
}

export interface Definition {
  id: string;
  title: string;
  html: string;
}

export interface ReferencePage {
  /** Its file in docs/. */
  file: string;
  title: string;
  sections: { anchor: string; title: string }[];
  html: string;
}
