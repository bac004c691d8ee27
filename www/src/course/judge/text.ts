// A program as tokens and declarations, which is enough to tell what an answer has changed.
//
// Invariant: it reads only programs that the checker has accepted, and skips the same comments.

export interface Token {
  text: string;
  from: number;
  line: number;
}

export interface Declaration {
  tokens: Token[];
  /** What it declares. A block with no name of its own is `threads` or `final`. */
  names: string[];
  /** It is a block of threads, or `final`. */
  runs: boolean;
}

export interface Edit {
  token: Token;
  text: string;
}

const PIECE = /\/\/[^\r\n]*|\/\*.*?\*\/|\w+|\+\+|--|&&|\|\||[-+=!<>]=|\n|[!-~]/gs;

export function tokensOf(source: string): Token[] {
  const tokens = [];
  let line = 1;
  for (const { 0: text, index: from } of source.matchAll(PIECE)) {
    if (!/^(\/[/*]|\n)/.test(text)) tokens.push({ text, from, line });
    line += text.split("\n").length - 1;
  }
  return tokens;
}

export const spelling = (tokens: Token[]): string => tokens.map(({ text }) => text).join(" ");

export const isName = ({ text }: Token): boolean => /^[A-Za-z_]/.test(text);

const depthChange = ({ text }: Token): number =>
  Number("([{".includes(text)) - Number(")]}".includes(text));

/** The index of the first token after `open`, and within the same brackets, that is one of `ends`. */
export function nextOf(tokens: Token[], open: number, ...ends: string[]): number {
  let depth = 0;
  return tokens.findIndex((token, at) => {
    if (at <= open) return false;
    if (depth === 0 && ends.includes(token.text)) return true;
    depth += depthChange(token);
    return false;
  });
}

/** In `shared int a = 1, b[2];`, each name ends a run of words that no `=` or `[` has preceded. */
function variablesOf(tokens: Token[]): string[] {
  const names = [];
  for (let at = 0; at >= 0; at = nextOf(tokens, at, ",")) {
    names.push(tokens[nextOf(tokens, at, "=", "[", ",", ";") - 1]?.text ?? "");
  }
  return names;
}

function declaration(tokens: Token[]): Declaration {
  const words = tokens.map(({ text }) => text);
  const [first = ""] = words;
  if (first === "shared" || first === "const") {
    return { tokens, names: variablesOf(tokens), runs: false };
  }
  if (first === "enum") {
    const names = tokens.slice(1).filter(isName);
    return { tokens, names: names.map(({ text }) => text), runs: false };
  }
  const head = words.slice(0, words.indexOf("{"));
  // `thread` starts a block, and also a function that returns one.
  const runs = first === "threads" || !head.includes("(");
  const name = runs ? head[first === "threads" ? 2 : 1] : head[head.indexOf("(") - 1];
  return { tokens, names: [name ?? first], runs };
}

export function declarationsOf(source: string): Declaration[] {
  const tokens = tokensOf(source);
  const declarations = [];
  for (let from = 0; from < tokens.length; ) {
    const first = tokens[from]?.text ?? "";
    const last = ["shared", "const", ";"].includes(first)
      ? nextOf(tokens, from - 1, ";")
      : nextOf(tokens, nextOf(tokens, from, "{"), "}");
    const to = last < from ? tokens.length : last + 1;
    if (first !== ";") declarations.push(declaration(tokens.slice(from, to)));
    from = to;
  }
  return declarations;
}

/** Replaces tokens. No line moves, so what is said of the result holds of the student's lines. */
export function edited(source: string, edits: Edit[]): string {
  return edits
    .toSorted((a, b) => b.token.from - a.token.from)
    .reduce(
      (result, { token: { from, text: old }, text }) =>
        result.slice(0, from) + text + result.slice(from + old.length),
      source,
    );
}

/** The line of the first token at which `mine` parts from `theirs`, if it does. */
export function firstDifference(mine: Token[], theirs: Token[]): number | undefined {
  if (spelling(mine) === spelling(theirs)) return undefined;
  return (mine.find(({ text }, at) => text !== theirs[at]?.text) ?? mine.at(-1))?.line ?? 1;
}
