// What an answer may change in a program, and what it may not.
//
// Invariant: the frame, which is all that a task does not hand to the student, is the
// specification. An answer that passes here has the same frame, token for token, with the same meaning.

import { type Declaration, firstDifference, isName, spelling, type Token } from "./text.ts";

const title = ({ names }: Declaration): string => `\`${names.join(", ")}\``;

function namesUsed(declarations: Declaration[]): Set<string> {
  return new Set(
    declarations.flatMap(({ tokens }) => tokens.filter(isName).map(({ text }) => text)),
  );
}

/** Parts an answer into its copy of the frame and the student's own code, or says why it cannot. */
export function splitAnswer(
  answer: Declaration[],
  frame: Declaration[],
): { kept: Declaration[]; own: Declaration[] } | string {
  const own = [...answer];
  const kept = [];
  for (const part of frame) {
    const at = own.findIndex(({ tokens }) => spelling(tokens) === spelling(part.tokens));
    if (at >= 0) {
      kept.push(...own.splice(at, 1));
      continue;
    }
    const namesake = own.find(({ names }) => names[0] === part.names[0]);
    const rule = "is part of the task, and must stay as it was given";
    return namesake
      ? `You have changed line ${firstDifference(namesake.tokens, part.tokens)}, but ${title(part)} ${rule}.`
      : `${title(part)} is missing, but it ${rule}.`;
  }
  // Threads are numbered in the order of their blocks.
  const starts = kept.filter(({ runs }) => runs).map((part) => answer.indexOf(part));
  if (starts.some((start, at) => start < (starts[at - 1] ?? 0))) {
    return "The task’s threads must stay in the order in which they were given.";
  }
  return { kept, own };
}

/** A new name hides a built-in one, such as `choose`, and so could change what the frame means. */
export function findHiding(
  own: Declaration[],
  frame: Declaration[],
  given: Declaration[],
): string | undefined {
  const used = namesUsed(frame);
  for (const name of given.flatMap(({ names }) => names)) used.delete(name);
  const hidden = own.flatMap(({ names, runs }) => (runs ? [] : names)).find((it) => used.has(it));
  return hidden && `The task’s own code uses the name \`${hidden}\`. Choose another for yours.`;
}

/** Why the student's functions are out of bounds, if they are. `open` is how they were given. */
export function findTrespass(
  own: Declaration[],
  frame: Declaration[],
  open: Declaration[],
  without: string[],
): string | undefined {
  const block = own.find(({ runs }) => runs);
  if (block) {
    return `Line ${block.tokens[0]?.line} adds a block of its own. The task supplies the threads and \`final\`.`;
  }
  const lent = namesUsed(open);
  const reserved = frame
    .filter(({ runs, tokens }) => !runs && !["const", "enum"].includes(tokens[0]?.text ?? ""))
    .flatMap(({ names }) => names)
    .filter((name) => !lent.has(name));
  const objection = ({ text }: Token): string | undefined => {
    if (text === "assume") return "which would wish the bad runs away, and not prevent them";
    if (text === "critical") return "but the task says where the critical section is";
    if (without.includes(text)) return "which this task must do without";
    return reserved.includes(text)
      ? "which is how the task tests your code. Leave it alone"
      : undefined;
  };
  const token = own.flatMap(({ tokens }) => tokens).find(objection);
  return token && `Line ${token.line} uses \`${token.text}\`, ${objection(token)}.`;
}
