// What the checker knows of a program, drawn in its text: shared names, and each statement's steps.
//
// Invariant: steps are shown only for the very text that they were worked out from.

import { type Extension, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, hoverTooltip } from "@codemirror/view";
import type { Statement, TextRange } from "../../wasm/fencepost";
import { analysis } from "../state/store";

export const setShared = StateEffect.define<TextRange[]>();

const SHARED = Decoration.mark({ class: "code-shared" });

/** The marks move with the text until the checker has read it again. */
const shared = StateField.define({
  create: () => Decoration.none,
  update(marks, { effects, changes }) {
    const ranges: TextRange[] | undefined = effects.find((it) => it.is(setShared))?.value;
    if (!ranges) return marks.map(changes);
    return Decoration.set(
      ranges.map(({ from, to }) => SHARED.range(from, to)),
      true,
    );
  },
  provide: (field) => EditorView.decorations.from(field),
});

function element(tag: string, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function describe({ summary, steps }: Statement): HTMLElement {
  const tip = element("div", element("p", summary));
  tip.append(element("ol", ...steps.map((step) => element("li", step))));
  tip.className = "statement-steps";
  tip.role = "tooltip";
  return tip;
}

const steps = hoverTooltip(
  ({ state }, at) => {
    const latest = analysis.peek();
    if (latest?.source !== state.doc.toString()) return null;
    // Of statements within each other, the innermost starts last.
    const statement = latest.program?.statements.findLast(
      ({ range }) => range.from <= at && at <= range.to,
    );
    if (!statement) return null;
    const { from, to } = statement.range;
    return { pos: from, end: to, create: () => ({ dom: describe(statement) }) };
  },
  { hideOnChange: true },
);

export const outline: Extension = [shared, steps];
