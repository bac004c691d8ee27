// Judges a repair: the task's text with fences added, as few as will do.

import type { Machine } from "../../state/memories.ts";
import { counted } from "../../ui/wording.ts";
import { examine, isFault, prefixed, stillBad, verdictOf, withWhy } from "./examine.ts";
import {
  type Checker,
  type Judgement,
  type Reason,
  refuseErrors,
  right,
  wrong,
} from "./judgement.ts";
import { fewestFences } from "./subject.ts";
import { edited, spelling, tokensOf } from "./text.ts";

interface Fenced {
  /** What the text says apart from its fences. */
  skeleton: string;
  /** For each fence, its line and the text without it. */
  fences: { line: number; without: string }[];
}

/** A fence that is the body of an `if` or a loop pushes the old body out, so it is no mere fence. */
function fencedProgram(source: string): Fenced {
  const tokens = tokensOf(source);
  const statements = tokens
    .map((_, at) => tokens.slice(at, at + 5))
    .filter((five) => /^[;{}:] fence \( \) ;$/.test(spelling(five)))
    .map((five) => five.slice(1));
  const gone = new Set(statements.flat());
  return {
    skeleton: spelling(tokens.filter((token) => !gone.has(token))),
    fences: statements.map((statement) => ({
      line: statement[0]?.line ?? 0,
      without: edited(
        source,
        statement.map((token) => ({ token, text: "" })),
      ),
    })),
  };
}

const FENCE = /fence\s*\(\s*\)/g;

/** Comments nest. They turn to blanks, so that nothing moves. */
function withoutComments(source: string): string {
  let depth = 0;
  const pieces = source.split(/(\(\*|\*\))/).map((piece) => {
    if (piece === "(*") depth++;
    const isCode = piece === "*)" ? depth-- === 0 : depth === 0;
    return isCode ? piece : piece.replace(/./g, " ");
  });
  return pieces.join("");
}

/** A fence in a guard may bring brackets and a `&&` with it. */
function fencedModel(source: string): Fenced {
  const code = withoutComments(source);
  return {
    skeleton: code
      .replace(FENCE, "")
      .replace(/&&|[()\s]/g, "")
      .replaceAll("requires{}", ""),
    fences: [...code.matchAll(FENCE)].map(({ 0: fence, index }) => ({
      line: code.slice(0, index).split("\n").length,
      without: `${source.slice(0, index)}true${source.slice(index + fence.length)}`,
    })),
  };
}

export async function judgeRepair(
  checker: Checker,
  original: string,
  memory: Machine,
  source: string,
): Promise<Judgement> {
  const errors = await refuseErrors(checker, source);
  if (errors) return errors;
  const isProgram = (await checker.analyse(original)).language === "program";
  const read = isProgram ? fencedProgram : fencedModel;
  const [mine, theirs] = [read(source), read(original)];
  if (mine.skeleton !== theirs.skeleton) {
    return wrong("Your text differs from the task’s by more than fences. Set the task up again.");
  }
  const finding = await examine(checker, { source, memory });
  if (finding.status !== "safe") return wrong(stillBad(finding, memory), finding);

  const needs = [];
  for (const { line, without } of mine.fences) {
    needs.push({ line, finding: await examine(checker, { source: without, memory }) });
  }
  // A cycle rules out something unsafe, so it is no reason where the fences only cure a hang.
  const wasUnsafe = (await verdictOf(checker, { source: original, memory })).status === "unsafe";
  const explained = async (reason: Reason): Promise<Reason> =>
    wasUnsafe ? withWhy(checker, { source, memory }, reason) : reason;
  const added = mine.fences.length - theirs.fences.length;
  if (added > (await fewestFences(checker, original, memory)).length) {
    const idle = needs.find(({ finding }) => finding.status === "safe");
    const text = idle
      ? `It is just as good without the fence on line ${idle.line}.`
      : "None of yours can simply go, but one fence, better placed, can do the work of two.";
    return wrong(
      `It works with your ${counted(added, "fence")}, but fewer will do.`,
      await explained({ text }),
    );
  }
  return right(
    `It works with ${counted(added, "fence")}, and the checker’s own repair needs as many.`,
    await explained(finding),
    ...needs
      .filter(({ finding }) => isFault(finding))
      .map(({ line, finding }) => prefixed(`Without the fence on line ${line}:`, finding)),
  );
}
