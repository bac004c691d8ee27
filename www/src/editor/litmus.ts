// Highlighting for herd7's .litmus text.

import { StreamLanguage, type StringStream } from "@codemirror/language";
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

const ARM_KEYWORD =
  /^(AArch64|LDA?P?X?R|STL?X?R|(SWP|LDADD|STADD|CAS)A?L?|DMB|ISB|EOR|ORR|SXTW|CSEL|CBN?Z|B(\.(EQ|NE))?)\b/i;
const ARM_REGISTER = /^[WX](\d+|ZR)\b/i;
const C_KEYWORD = /^(atomic_\w+|int|volatile|if|else|exists|forall|filter|locations)\b/;

export const C_WORDS = [
  ..."load store exchange fetch_add fetch_sub compare_exchange_strong"
    .split(" ")
    .map((call) => `atomic_${call}_explicit`),
  "atomic_thread_fence",
  "atomic_int",
  ..."relaxed acquire release acq_rel seq_cst".split(" ").map((order) => `memory_order_${order}`),
];
export const ARM_WORDS =
  "LDR LDAR LDAPR STR STLR LDXR LDAXR STXR STLXR SWP LDADD CAS DMB ISB".split(" ");

interface State extends Comments {
  /** The test's first word, in capitals. */
  architecture?: string;
  /** How many braces are open. Within a C thread's, `(*x)` opens no comment. */
  braces: number;
}

function tokenOfC(stream: StringStream, state: State): string | null {
  if (stream.match(C_KEYWORD)) return "keyword";
  if (stream.match(/^(memory_order_\w+|\d+)/)) return "number";
  if (stream.match(/^P\d+\b/)) return "labelName";
  if (stream.match(/^\w+/)) return null;
  const symbol = stream.next();
  state.braces = Math.max(0, state.braces + Number(symbol === "{") - Number(symbol === "}"));
  return null;
}

export const litmus = StreamLanguage.define<State>({
  name: "litmus",
  startState: () => ({ depth: 0, braces: 0 }),
  token(stream, state) {
    const isC = state.architecture === "C";
    const isInCode = isC && state.braces > 0 && state.depth === 0;
    if ((!isInCode && eatComment(stream, state)) || stream.match(/^"[^"]*"?/)) return "comment";
    if (state.architecture === undefined && stream.match(/^\w+/)) {
      state.architecture = stream.current().toUpperCase();
      return "keyword";
    }
    if (isC) return stream.match(/^\/\/.*/) ? "comment" : tokenOfC(stream, state);
    const isArm = state.architecture === "AARCH64";
    if (stream.match(KEYWORD) || (isArm && stream.match(ARM_KEYWORD))) return "keyword";
    if (stream.match(isArm ? ARM_REGISTER : REGISTER)) return "variableName";
    if (stream.match(/^(P\d+\b|[A-Za-z]\w*:)/)) return "labelName";
    if (stream.match(/^[$#]?-?(0x[\da-f]+|\d+)/i)) return "number";
    if (!stream.match(/^\w+/)) stream.next();
    return null;
  },
  languageData: { commentTokens: { block: { open: "(*", close: "*)" } } },
});
