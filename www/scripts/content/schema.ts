// What a lesson may ask of the playground. docs/teaching.md describes it for authors.

import { z } from "zod";
import { MACHINES } from "../../src/state/memories.ts";

/** A model's file, beside the lesson or in examples/, and the memory model to put it under. */
const subject = { model: z.string(), memory: z.enum(MACHINES) };

/** Such as `req(#1) enter(#1,#2) land(#2)`. */
const instances = z
  .string()
  .regex(/^(\s*\w+\(#\d+(,\s*#?\d+)*\))+\s*$/, "Expected a list such as req(#1) enter(#1,#2)")
  .transform((text) =>
    [...text.matchAll(/(\w+)\((.*?)\)/g)].map(([, name = "", list = ""]) => ({
      name,
      numbers: list.split(",").map((number) => Number(number.replace("#", ""))),
    })),
  );

const fate = z.enum(["clash", "cycle", "covered", "meetsInit"]);

/** A state to put the playground in. Its parts are applied in this order. */
export const scene = z.strictObject({
  ...subject,
  processes: z.int().positive().optional(),
  fences: z.literal("fewest").optional(),
  undo: instances.optional(),
  fate: fate.optional(),
  search: z.literal("end").optional(),
  moves: instances.optional(),
  show: z.enum(["node", "machine", "proof", "states", "fences"]).optional(),
});

const question = z.strictObject({ ask: z.string(), ...subject, processes: scene.shape.processes });

const task = z.discriminatedUnion("kind", [
  z.strictObject({ kind: z.literal("predict"), questions: z.array(question).min(1) }),
  z.strictObject({ kind: z.literal("break"), ...subject }),
  z.strictObject({ kind: z.literal("repair"), ...subject }),
  z.strictObject({ kind: z.literal("find"), ...subject, undo: scene.shape.undo, fate }),
]);

export const frontMatter = z.strictObject({
  title: z.string(),
  summary: z.string(),
  start: scene,
  task,
});

export type Scene = z.infer<typeof scene>;
export type Question = z.infer<typeof question>;
export type Task = z.infer<typeof task>;

export interface Lesson extends z.infer<typeof frontMatter> {
  /** Its folder's name without the leading number, so that a link outlives a reordering. */
  id: string;
  html: { body: string; task: string; hint: string; solution: string };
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
