// Highlighting for .cub text. It only colours words: the checker alone decides what parses.

import { StreamLanguage, type StringStream } from "@codemirror/language";

export const CUB_KEYWORDS = `array case const else exists exists_other false fence forall
  forall_other if in init invariant let not number_procs predicate requires store_fence then
  transition true type unsafe var weak`.split(/\s+/);
export const CUB_TYPES = ["bool", "int", "proc", "real"];

export interface Comments {
  /** How many `(*` are open. */
  depth: number;
}

/** Consumes the line's part of a `(* nested *)` comment, if the stream is in or at one. */
export function eatComment(stream: StringStream, state: Comments): boolean {
  if (state.depth === 0 && !stream.match("(*", false)) return false;
  do {
    if (stream.match("(*")) state.depth++;
    else if (stream.match("*)")) state.depth--;
    else stream.next();
  } while (state.depth > 0 && !stream.eol());
  return true;
}

export const cub = StreamLanguage.define<Comments & { previous: string }>({
  name: "cub",
  startState: () => ({ depth: 0, previous: "" }),
  token(stream, state) {
    if (eatComment(stream, state)) return "comment";
    if (stream.match(/^#?\d+(\.\d+)?/)) return "number";
    if (!stream.match(/^\w+/)) {
      stream.next();
      return null;
    }
    const word = stream.current();
    const namesTransition = state.previous === "transition";
    state.previous = word;
    if (namesTransition) return "labelName";
    if (CUB_KEYWORDS.includes(word)) return "keyword";
    if (CUB_TYPES.includes(word)) return "typeName";
    if (word === "True" || word === "False") return "bool";
    return /^[A-Z]/.test(word) ? "variableName" : null;
  },
  languageData: { commentTokens: { block: { open: "(*", close: "*)" } } },
});
