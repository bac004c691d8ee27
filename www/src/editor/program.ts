// Highlighting and indentation for programs. The checker alone decides what parses.

import { StreamLanguage, type StringStream } from "@codemirror/language";

const words = (text: string): string[] => text.split(/\s+/);

const KEYWORDS = words(`any assert assume atomic await break const continue critical do else enum
  fence final for goto if in loop others return shared thread threads while`);
const TYPES = words("bool int void");
const OPERATIONS = words("cas choose fetch_add load max min store swap");
const VALUES = words("false me N none other true relaxed acquire release acq_rel seq_cst");

export const PROGRAM_WORDS = [...KEYWORDS, ...TYPES, ...OPERATIONS, ...VALUES];

interface State {
  inComment: boolean;
  /** How many braces and brackets are open. */
  depth: number;
  /** The last token was the head of an `if`, an `else` or a loop, and no brace has followed. */
  awaitsBody: boolean;
  /** The depth at which such a head has opened its parenthesis. */
  head: number | null;
}

function eatComment(stream: StringStream, state: State): boolean {
  if (!state.inComment && stream.match(/^\/\/.*/)) return true;
  if (!state.inComment && !stream.match("/*")) return false;
  state.inComment = !stream.match(/^.*?\*\//);
  if (state.inComment) stream.skipToEnd();
  return true;
}

function follow(token: string, state: State): void {
  if (/^(if|for|while)$/.test(token)) state.head = state.depth;
  if (/^[{([]$/.test(token)) state.depth++;
  if (/^[})\]]$/.test(token)) state.depth = Math.max(0, state.depth - 1);
  const endsHead = token === ")" && state.head === state.depth;
  if (endsHead) state.head = null;
  state.awaitsBody = endsHead || token === "else";
}

export const program = StreamLanguage.define<State>({
  name: "program",
  startState: () => ({ inComment: false, depth: 0, awaitsBody: false, head: null }),
  token(stream, state) {
    if (eatComment(stream, state)) return "comment";
    if (stream.eatSpace()) return null;
    if (!stream.match(/^\w+/)) stream.next();
    const token = stream.current();
    follow(token, state);
    if (/^\d/.test(token)) return "number";
    if (KEYWORDS.includes(token) || OPERATIONS.includes(token)) return "keyword";
    if (TYPES.includes(token)) return "typeName";
    if (VALUES.includes(token)) return "bool";
    return /^\w/.test(token) && stream.match("(", false) ? "labelName" : null;
  },
  indent({ inComment, depth, awaitsBody }, after, { unit }) {
    if (inComment) return null;
    if (/^\s*[})\]]/.test(after)) return Math.max(0, depth - 1) * unit;
    return (depth + Number(awaitsBody && !/^\s*\{/.test(after))) * unit;
  },
  languageData: {
    commentTokens: { line: "//", block: { open: "/*", close: "*/" } },
    indentOnInput: /^\s*[{}]$/,
  },
});
