// Judges programs that a student writes: functions for the task's threads, or threads that test
// the task's functions.
//
// Invariant: the checker is asked only once frame.ts has found the task's half unchanged.

import type { TaskOf } from "../../../scripts/content/schema.ts";
import { examine, hangOf, prefixed, stillBad, verdictOf, withWhy } from "./examine.ts";
import { findHiding, findTrespass, splitAnswer } from "./frame.ts";
import { type Checker, type Judgement, refuseErrors, right, wrong } from "./judgement.ts";
import { tripwires, withNoEndlessLoop } from "./probes.ts";
import { type Declaration, declarationsOf } from "./text.ts";

export async function judgeFunctions(
  checker: Checker,
  { memory, edit, without = [] }: TaskOf<"write">,
  original: string,
  source: string,
): Promise<Judgement> {
  const errors = await refuseErrors(checker, source);
  if (errors) return errors;
  const given = declarationsOf(original);
  const open = given.filter(({ names }) => names.every((name) => edit.includes(name)));
  const frame = given.filter((part) => !open.includes(part));
  const parts = splitAnswer(declarationsOf(source), frame);
  if (typeof parts === "string") return wrong(parts);
  const { own, kept } = parts;
  const objection = findTrespass(own, frame, open, without) ?? findHiding(own, frame, given);
  if (objection) return wrong(objection);

  // A bounded answer will not do: a long enough loop would put any bug beyond the bound.
  const finding = await examine(checker, { source, memory });
  if (finding.status !== "safe") return wrong(stillBad(finding, memory), finding);

  const probe = withNoEndlessLoop(source, own);
  const endless = probe === source ? undefined : await hangOf(checker, { source: probe, memory });
  if (endless && endless.status !== "safe") {
    const lead = endless.status === "hang" ? "never returns" : "may never return";
    return wrong(`Nothing unsafe happens, but your code ${lead}.`, {
      text: endless.text,
      moves: endless.moves,
    });
  }
  for (const wire of tripwires(source, kept)) {
    if ((await verdictOf(checker, { source: wire.source, memory: "sc" })).status !== "unsafe") {
      const { text, line } = wire.token;
      return wrong(
        `Nothing unsafe happens, but no run was found that gets to the \`${text}\` on line ${line}. Doing nothing is always safe.`,
      );
    }
  }
  const before = await examine(checker, { source: original, memory });
  const why =
    before.status === "hang" ? finding : await withWhy(checker, { source, memory }, finding);
  const reasons = why.cycle ? [why] : [why, prefixed("You have ruled this out:", before)];
  return right("Your code passes the task’s test.", ...reasons);
}

function textOf(source: string, { tokens }: Declaration): string {
  const last = tokens.at(-1);
  return source.slice(tokens[0]?.from, last && last.from + last.text.length);
}

/** Each part stays on its line if there is room, so that a line's number means the student's line. */
function followedBy(head: string, source: string, parts: Declaration[]): string {
  let text = head;
  for (const part of parts) {
    const gap = (part.tokens[0]?.line ?? 0) - text.split("\n").length;
    text += (gap === 0 ? " " : "\n".repeat(Math.max(gap, 1))) + textOf(source, part);
  }
  return `${text}\n`;
}

/** A test is good if it fails on the functions as they are given, and passes on the mended ones. */
export async function judgeTest(
  checker: Checker,
  { memory }: TaskOf<"test">,
  original: string,
  mended: string,
  source: string,
): Promise<Judgement> {
  const errors = await refuseErrors(checker, source);
  if (errors) return errors;
  const library = (text: string): Declaration[] => declarationsOf(text).filter(({ runs }) => !runs);
  const frame = library(original);
  const parts = splitAnswer(declarationsOf(source), frame);
  if (typeof parts === "string") return wrong(parts);
  const hiding = findHiding(parts.own, [...frame, ...library(mended)], frame);
  if (hiding) return wrong(hiding);

  const caught = await verdictOf(checker, { source, memory });
  if (caught.status === "unknown") return wrong(stillBad(caught, memory), caught);
  if (caught.status !== "unsafe") {
    const text =
      "No run of it fails an assertion. Do two threads call the code, and does an `assert` say what must hold afterwards?";
    return wrong("Your test passes, so it misses the bug.", { text });
  }
  const functions = followedBy("", mended, library(mended)).trim();
  const control = { source: followedBy(functions, source, parts.own), memory };
  const [clash] = (await checker.analyse(control.source)).problems;
  if (clash) return wrong(`Your test does not fit the mended code: ${clash.message}.`);
  const fair = await examine(checker, control);
  const reason = prefixed("With the bug mended:", fair);
  return fair.status === "safe"
    ? right("Your test catches the bug, and passes once it is mended.", caught, reason)
    : wrong(
        "Your test does not pass on correct code either, so it cannot tell the two apart.",
        reason,
      );
}
