// The mark on each locked transition of a model, and what it says on hover.
//
// Invariant: a reason is shown only for the very text that it was worked out from.

import { type Extension, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, hoverTooltip, WidgetType } from "@codemirror/view";
import { h, render } from "preact";
import { analysis } from "../state/store";
import { Quoted } from "../ui/Quoted";

const SPLIT =
  "For a load and then a store, split it into two transitions: one that reads, and keeps what it " +
  "needs in a private array, and one that writes.";

/** Where each locked transition's header ends. */
export const setLocks = StateEffect.define<number[]>();

class Badge extends WidgetType {
  toDOM(): HTMLElement {
    // The style sheet gives it its word, which so stays out of the text that is copied or searched.
    const badge = document.createElement("span");
    badge.className = "code-locked";
    badge.role = "img";
    badge.ariaLabel = "locked";
    return badge;
  }
}

const BADGE = Decoration.widget({ widget: new Badge(), side: 1 });

/** The badges move with the text until the checker has read it again. */
const badges = StateField.define({
  create: () => Decoration.none,
  update(marks, { effects, changes }) {
    const ends: number[] | undefined = effects.find((it) => it.is(setLocks))?.value;
    return ends ? Decoration.set(ends.map((end) => BADGE.range(end))) : marks.map(changes);
  },
  provide: (field) => EditorView.decorations.from(field),
});

function describe(reason: string): HTMLElement {
  const tip = document.createElement("div");
  tip.className = "lock-reason";
  tip.role = "tooltip";
  render([h("p", null, h(Quoted, { text: reason })), h("p", null, SPLIT)], tip);
  return tip;
}

const reasons = hoverTooltip(
  ({ state }, at) => {
    const latest = analysis.peek();
    if (latest?.source !== state.doc.toString()) return null;
    const lock = latest.locks.find(({ range }) => range.from <= at && at <= range.to);
    if (!lock) return null;
    const { from, to } = lock.range;
    return { pos: from, end: to, create: () => ({ dom: describe(lock.reason) }) };
  },
  { hideOnChange: true },
);

export const locks: Extension = [badges, reasons];
