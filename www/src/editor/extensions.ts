// How CodeMirror is set up, for the editor and for the read-only view of a translation.

import { autocompletion, type CompletionSource } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import {
  bracketMatching,
  HighlightStyle,
  syntaxHighlighting,
  syntaxTree,
} from "@codemirror/language";
import { type Extension, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { DeclaredName, Language, NameKind, TextRange } from "../../wasm/fencepost";
import { analysis, language } from "../state/store";
import { CUB_KEYWORDS, CUB_TYPES } from "./cub";
import { ARM_WORDS, C_WORDS, LITMUS_KEYWORDS } from "./litmus";
import { PROGRAM_WORDS } from "./program";
import { scrollsAlone } from "./scrolling";

export const colours = HighlightStyle.define([
  { tag: tags.comment, class: "code-comment" },
  { tag: [tags.keyword, tags.typeName], class: "code-keyword" },
  { tag: tags.variableName, class: "code-name" },
  { tag: [tags.number, tags.bool], class: "code-value" },
  { tag: tags.labelName, class: "code-label" },
]);

export const setHighlight = StateEffect.define<TextRange | null>();

/** Tints the lines of a range, and marks the range itself if it is a part of one line. */
const highlight = StateField.define({
  create: () => Decoration.none,
  update(marks, { effects, docChanged, newDoc }) {
    const effect = effects.find((effect) => effect.is(setHighlight));
    if (!effect) return docChanged ? Decoration.none : marks;
    const range: TextRange | null = effect.value;
    if (!range || range.from >= range.to) return Decoration.none;
    const [first, last] = [newDoc.lineAt(range.from).number, newDoc.lineAt(range.to).number];
    const found = [];
    for (let line = first; line <= last; line++) {
      found.push(Decoration.line({ class: "code-lit" }).range(newDoc.line(line).from));
    }
    if (first === last && range.from > newDoc.line(first).from) {
      found.push(Decoration.mark({ class: "code-lit-part" }).range(range.from, range.to));
    }
    return Decoration.set(found, true);
  },
  provide: (field) => EditorView.decorations.from(field),
});

export const setCulprits = StateEffect.define<TextRange[]>();

/** Marks the accesses that race, until the text changes. */
const culprits = StateField.define({
  create: () => Decoration.none,
  update(marks, { effects, docChanged }) {
    const ranges: TextRange[] | undefined = effects.find((it) => it.is(setCulprits))?.value;
    if (!ranges) return docChanged ? Decoration.none : marks;
    const mark = Decoration.mark({ class: "code-culprit" });
    return Decoration.set(
      ranges.filter(({ from, to }) => from < to).map(({ from, to }) => mark.range(from, to)),
      true,
    );
  },
  provide: (field) => EditorView.decorations.from(field),
});

/** A half-typed model declares nothing, so the names are those of the last whole one. */
let declared: DeclaredName[] = [];
analysis.subscribe((latest) => {
  if (!latest || latest.problems.length === 0) declared = latest?.names ?? [];
});

const ICONS: Record<NameKind, string> = {
  type: "type",
  constructor: "enum",
  variable: "variable",
  constant: "constant",
  transition: "function",
  function: "function",
};

const KEYWORDS: Record<Language, string[]> = {
  cub: [...CUB_KEYWORDS, ...CUB_TYPES, "True", "False"],
  program: PROGRAM_WORDS,
  litmus: LITMUS_KEYWORDS,
};

/** A C test and an AArch64 test are told by the memory model that they open under. */
const DIALECTS: Record<string, string[]> = { c11: C_WORDS, arm: ARM_WORDS };

/** The names to offer, but for the one that is being typed at `typedAt`. */
function namesIn(text: string, typedAt?: number): DeclaredName[] {
  if (language.value !== "program") return language.value === "cub" ? declared : [];
  // A program is seldom whole while it is written, so every word of its code is a candidate.
  const words = [...text.matchAll(/\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|([A-Za-z_]\w*)/g)].flatMap(
    ({ 1: word, index }) =>
      word && index !== typedAt && !PROGRAM_WORDS.includes(word) ? word : [],
  );
  return [...new Set(words)].map(
    (name) => declared.find((it) => it.name === name) ?? { name, kind: "variable", detail: "" },
  );
}

const complete: CompletionSource = (context) => {
  const word = context.matchBefore(/[A-Za-z_]\w*/);
  const inComment = syntaxTree(context.state).resolveInner(context.pos, -1).name === "comment";
  // One letter is most often a process's name, whole as it is.
  if (inComment || (!context.explicit && (word?.text.length ?? 0) < 2)) return null;
  const keywords = DIALECTS[analysis.value?.usual ?? ""] ?? KEYWORDS[language.value];
  const names = namesIn(context.state.doc.toString(), word?.from);
  return {
    from: word?.from ?? context.pos,
    options: [
      ...names.map(({ name, kind, detail }) => ({ label: name, type: ICONS[kind], detail })),
      ...keywords
        .filter((label) => !names.some(({ name }) => name === label))
        .map((label) => ({ label, type: "keyword" })),
    ],
    validFor: /^\w*$/,
  };
};

export function reading(label: string): Extension {
  return [
    lineNumbers(),
    syntaxHighlighting(colours),
    highlight,
    scrollsAlone,
    EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
  ];
}

export const editing: Extension = [
  history(),
  bracketMatching(),
  // Mod-Enter is the page's key for Run.
  keymap.of([
    ...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"),
    ...historyKeymap,
    indentWithTab,
  ]),
  EditorView.contentAttributes.of({ "aria-describedby": "editor-help" }),
];

export const writing: Extension = [
  editing,
  culprits,
  autocompletion({ override: [complete], icons: false }),
];
