// Highlighting for herd7's .litmus text.

import { StreamLanguage } from "@codemirror/language";
import { type Comments, eatComment } from "./cub";

export const LITMUS_KEYWORDS = `exists forall final filter locations not MOV MFENCE SFENCE
  LFENCE XCHG XADD CMPXCHG LOCK ADD SUB INC DEC AND OR XOR CMP TEST JMP JE JNE RET PAUSE NOP`.split(
  /\s+/,
);

const KEYWORD = new RegExp(
  `^(X86(_64)?|J[A-Z]{1,3}|(${LITMUS_KEYWORDS.join("|")})[BWLQ]?)\\b`,
  "i",
);
const REGISTER = /^(%\w+|[ER]([A-D]X|[SD]I|[SB]P)|[A-D][XL]|R\d+[DWB]?)\b/i;

export const litmus = StreamLanguage.define<Comments>({
  name: "litmus",
  startState: () => ({ depth: 0 }),
  token(stream, state) {
    if (eatComment(stream, state) || stream.match(/^"[^"]*"?/)) return "comment";
    if (stream.match(KEYWORD)) return "keyword";
    if (stream.match(REGISTER)) return "variableName";
    if (stream.match(/^(P\d+\b|[A-Za-z]\w*:)/)) return "labelName";
    if (stream.match(/^\$?-?(0x[\da-f]+|\d+)/i)) return "number";
    if (!stream.match(/^\w+/)) stream.next();
    return null;
  },
  languageData: { commentTokens: { block: { open: "(*", close: "*)" } } },
});
