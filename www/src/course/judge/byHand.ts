// Judges what a student has done by hand: a run on the machine, or a walk down the search tree.

import type { TaskOf } from "../../../scripts/content/schema.ts";
import type { NodeDetail, Script, Sentence } from "../../../wasm/fencepost";
import type { Machine } from "../../state/memories.ts";
import { counted, listed } from "../../ui/wording.ts";
import { type Checker, type Judgement, right, wrong } from "./judgement.ts";

function worded(sentences: Sentence[]): string {
  const words = ({ parts }: Sentence): string =>
    parts.map(({ text, code }) => (code ? `\`${text}\`` : text)).join("");
  return sentences.map(words).join(" ");
}

export async function judgeRun(
  checker: Checker,
  source: string,
  memory: Machine,
  script: Script | null,
): Promise<Judgement> {
  if (!script?.moves.length) return wrong("Make some moves by hand on the machine first.");
  const { frames, offers } = await checker.play(source, memory, script);
  const bad = frames.findIndex(({ violation }) => violation);
  const played = frames.slice(1, bad < 0 ? undefined : bad + 1);
  const moves = played.map(({ label }) => label);
  const stale = played.flatMap(({ reads, label }) =>
    reads
      .filter(({ missed }) => missed !== undefined)
      .map(
        ({ cell, value }) =>
          `At “${label}”, \`${cell}\` was read as \`${value}\` while a newer write to it was still in a buffer.`,
      ),
  );
  const violation = frames[bad]?.violation?.text;
  if (violation !== undefined) {
    const isProgram = frames[0]?.processes[0]?.thread !== undefined;
    const fault = isProgram ? violation : `In the end, \`${violation}\` holds.`;
    return right(`Your run is unsafe after ${counted(bad, "move")}.`, {
      text: [...stale, fault].join(" "),
      moves,
    });
  }
  const memoryNow = frames.at(-1)?.memory.map(({ cell, value }) => `\`${cell} = ${value}\``) ?? [];
  const notes = [
    memoryNow.length > 0 && `Memory now holds ${memoryNow.join(", ")}.`,
    memory !== "sc" && stale.length === 0 && "No read so far has missed a write in a buffer.",
    offers.some(({ obstacle }) => !obstacle)
      ? "Play on, or undo some moves."
      : "Nothing can move any more, so start again and take the turns in another order.",
  ];
  return wrong("The machine replayed your run, and no state of it is unsafe.", {
    text: notes.filter(Boolean).join(" "),
    moves,
  });
}

const FATES: Record<TaskOf<"find">["fate"], string> = {
  clash: "has values that clash",
  cycle: "has a ghb cycle",
  covered: "is covered",
  meetsInit: "meets init",
};

/** `path` has the labels of the steps from the node back to its root, which is a run's order. */
export function judgeNode(
  fate: keyof typeof FATES,
  node: NodeDetail | undefined,
  path: string[],
): Judgement {
  const goal = `Select a node that ${FATES[fate]}.`;
  if (!node) return wrong(goal);
  const covers = node.covers.map(({ node }) =>
    node === undefined ? "an invariant" : `node ${node + 1}`,
  );
  const ending = worded(node.ending).replace(/:$/, `: ${listed(covers)}.`);
  const reason = { text: ending, moves: path };
  if (node.fate === fate) return right(`Node ${node.id + 1} ${FATES[fate]}.`, reason);
  const kept = node.readable.filter(({ change }) => change !== "removed");
  const cube = `It stands for ${kept.map(({ text }) => `\`${text}\``).join(", ")}.`;
  return node.fate === "waiting"
    ? wrong(`${goal} This one is still waiting: test it, or steer on.`, { ...reason, text: cube })
    : wrong(`${goal} Node ${node.id + 1} has another fate.`, reason);
}
