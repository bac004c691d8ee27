// Variants of an answer that show up one which is safe only because it does nothing.

import { type Declaration, type Edit, edited, nextOf, type Token } from "./text.ts";

function loopEdits(tokens: Token[], alive: string): Edit[] {
  const edit = (at: number, reword: (text: string) => string): Edit[] => {
    const token = tokens[at];
    return token ? [{ token, text: reword(token.text) }] : [];
  };
  const guard = (before: number, after: number): Edit[] =>
    after === before + 1
      ? edit(before, (text) => text + alive)
      : [...edit(before, (text) => `${text}${alive} && (`), ...edit(after, (text) => `)${text}`)];
  const edits = tokens.flatMap(({ text }, at) => {
    if (text === "loop") return edit(at, () => `while (${alive})`);
    if (text === "while") return guard(at + 1, nextOf(tokens, at + 1, ")"));
    if (text !== "for") return [];
    const first = nextOf(tokens, at + 1, ";", ")");
    return tokens[first]?.text === ";" ? guard(first, nextOf(tokens, first, ";")) : [];
  });
  const body = tokens.findIndex(({ text }) => text === "{");
  return edits.length > 0 ? [...edit(body, () => `{ bool ${alive} = true;`), ...edits] : [];
}

/**
 * A lap of a loop with no way out counts as progress, as befits a server. In a function that must
 * return it is a hang. So this gives each loop a way out that is never taken.
 */
export function withNoEndlessLoop(source: string, own: Declaration[]): string {
  let alive = "alive";
  while (source.includes(alive)) alive += "_";
  return edited(
    source,
    own.flatMap(({ tokens }) => loopEdits(tokens, alive)),
  );
}

/** For each `assert` and `critical`, the program that is unsafe just if a run gets that far. */
export function tripwires(
  source: string,
  frame: Declaration[],
): { token: Token; source: string }[] {
  const tokens = frame.flatMap((declaration) => declaration.tokens);
  return tokens.flatMap((token, at) => {
    const next = tokens[at + 1];
    const wire = (...edits: Edit[]) => [{ token, source: edited(source, edits) }];
    const close = token.text === "assert" && tokens[nextOf(tokens, at + 1, ")")];
    if (next && close)
      return wire({ token: next, text: "(false && (" }, { token: close, text: "))" });
    if (token.text !== "critical" || !next) return [];
    return next.text === "{"
      ? wire({ token: next, text: "{ assert(false);" })
      : wire({ token, text: "assert(false)" });
  });
}
