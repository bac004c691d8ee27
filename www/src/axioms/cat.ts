// Highlighting for .cat text.

import { StreamLanguage } from "@codemirror/language";
import { type Comments, eatComment } from "../editor/cub";

const KEYWORDS = `acyclic and as domain empty flag include irreflexive let range rec show
  undefined_unless`.split(/\s+/);

export const cat = StreamLanguage.define<Comments & { previous: string }>({
  name: "cat",
  startState: () => ({ depth: 0, previous: "" }),
  token(stream, state) {
    if (eatComment(stream, state) || stream.match(/^"[^"]*"?/)) return "comment";
    if (!stream.match(/^[A-Za-z_][\w.-]*/)) {
      stream.next();
      return null;
    }
    const [word, previous] = [stream.current(), state.previous];
    state.previous = word;
    if (KEYWORDS.includes(word)) return "keyword";
    if (["let", "rec", "and", "as"].includes(previous)) return "labelName";
    return /^[A-Z]/.test(word) ? "variableName" : null;
  },
  languageData: { commentTokens: { block: { open: "(*", close: "*)" } } },
});
