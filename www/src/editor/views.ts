// The two CodeMirror views, kept in step with the store. They outlive the components that show them.

import { isolateHistory } from "@codemirror/commands";
import { indentOnInput } from "@codemirror/language";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { type ChangeSpec, Compartment, EditorState } from "@codemirror/state";
import { EditorView, type ViewUpdate } from "@codemirror/view";
import { computed, effect, untracked } from "@preact/signals";
import type { Problem, TextRange } from "../../wasm/fencepost";
import { edit } from "../state/actions";
import { startAnew } from "../state/drafts";
import * as store from "../state/store";
import { cub } from "./cub";
import { reading, setCulprits, setHighlight, writing } from "./extensions";
import { litmus } from "./litmus";
import { locks, setLocks } from "./locks";
import { outline, setShared } from "./outline";
import { program } from "./program";
import { bringIntoView } from "./scrolling";

export const editor = new EditorView();
export const translationView = new EditorView();

/** The ordinary model that the program or the litmus test in the editor stands for. */
export const translation = computed(() =>
  store.finalState.value === null ? store.analysis.value?.translation : store.searched.value,
);

const language = new Compartment();
/** A litmus test's columns would not survive wrapping. */
const LANGUAGES = {
  cub: [cub, locks, EditorView.lineWrapping],
  program: [program, outline, indentOnInput(), EditorView.lineWrapping],
  litmus,
};

/** Whether nothing is left of the text, other than by undo or redo. */
function wipes({ changes, startState, transactions }: ViewUpdate): boolean {
  let kept = false;
  changes.iterGaps(() => (kept = true));
  const replayed = transactions.some((it) => it.isUserEvent("undo") || it.isUserEvent("redo"));
  return startState.doc.length > 0 && !kept && !replayed;
}

const reportEdits = EditorView.updateListener.of((update) => {
  const text = update.docChanged ? update.state.doc.toString() : store.source.peek();
  if (text === store.source.peek()) return;
  if (wipes(update)) startAnew();
  edit(text);
});

/** The smallest one change from `before` to `after`, so that the cursor and the scroll stay put. */
function difference(before: string, after: string): ChangeSpec {
  const shorter = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < shorter && before[head] === after[head]) head++;
  while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return { from: head, to: before.length - tail, insert: after.slice(head, after.length - tail) };
}

function within(view: EditorView, { from, to }: TextRange): TextRange {
  const { length } = view.state.doc;
  return { from: Math.min(from, length), to: Math.min(to, length) };
}

function scrollTo(view: EditorView, range: TextRange): void {
  view.dispatch({ effects: bringIntoView(within(view, range)) });
}

export function light(view: EditorView, range: TextRange | null, scroll: boolean): void {
  view.dispatch({ effects: setHighlight.of(range && within(view, range)) });
  if (range && scroll) scrollTo(view, range);
}

export function goTo(range: TextRange, view = editor): void {
  const { from, to } = within(view, range);
  view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
  view.focus();
}

export function diagnosticsOf(view: EditorView, problems: Problem[]): Diagnostic[] {
  return problems.map(({ range, message, help }) => ({
    ...within(view, range),
    severity: "error",
    message: help ? `${message}\n${help}` : message,
  }));
}

effect(() => {
  store.openings.value;
  const extensions = [reading("Model"), writing, language.of(LANGUAGES.cub), reportEdits];
  editor.setState(EditorState.create({ doc: store.source.peek(), extensions }));
  editor.scrollDOM.scrollTop = 0;
});

effect(() => {
  const text = store.source.value;
  // Later, since this may be the echo of an update that the editor is still in.
  queueMicrotask(() => {
    const shown = editor.state.doc.toString();
    if (text !== store.source.peek() || text === shown) return;
    editor.dispatch({ changes: difference(shown, text), annotations: isolateHistory.of("full") });
  });
});

effect(() => {
  const analysis = store.analysis.value;
  if (!analysis) return;
  const diagnostics = diagnosticsOf(editor, analysis.problems);
  const warnings = analysis.warnings.flatMap(({ range, text }) =>
    range ? [{ ...within(editor, range), severity: "warning" as const, message: text }] : [],
  );
  const wanted = LANGUAGES[analysis.language];
  untracked(() => {
    editor.dispatch(setDiagnostics(editor.state, [...diagnostics, ...warnings]));
    if (language.get(editor.state) !== wanted) {
      editor.dispatch({ effects: language.reconfigure(wanted) });
    }
    const ends = analysis.locks.map(({ range }) => within(editor, range).to);
    editor.dispatch({ effects: setLocks.of(ends) });
    if (analysis.program) {
      const ranges = analysis.program.shared.map((range) => within(editor, range));
      editor.dispatch({ effects: setShared.of(ranges.filter(({ from, to }) => from < to)) });
    }
  });
});

effect(() => {
  const extensions = [
    reading("Translation"),
    cub,
    EditorView.lineWrapping,
    EditorState.readOnly.of(true),
  ];
  translationView.setState(EditorState.create({ doc: translation.value ?? "", extensions }));
});

effect(() => {
  const range = store.editorHighlight.value;
  const inTranslation = store.isLitmus.value;
  // A model is read from its top, and text that is being typed must not move.
  const scroll = store.cursor.peek() > 0 || !(editor.hasFocus || store.view.peek() === "node");
  queueMicrotask(() => {
    light(editor, inTranslation ? null : range, scroll);
    light(translationView, inTranslation ? range : null, scroll);
  });
});

effect(() => {
  const ranges = store.culprits.value;
  queueMicrotask(() => {
    editor.dispatch({ effects: setCulprits.of(ranges.map((range) => within(editor, range))) });
    const [from, to] = [
      Math.min(...ranges.map((it) => it.from)),
      Math.max(...ranges.map((it) => it.to)),
    ];
    if (from < to && !editor.hasFocus) scrollTo(editor, { from, to });
  });
});
