// Brings lines into a view by scrolling it alone. CodeMirror's own way drags a phone's page along.
//
// Invariant: the scroll happens within CodeMirror's measuring, which then draws what has come into
// sight. A view that has just appeared ignores a scroll from outside, and would be left blank.

import { EditorSelection, type Extension, type StateEffect } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import type { TextRange } from "../../wasm/fencepost";

export function bringIntoView({ from, to }: TextRange): StateEffect<unknown> {
  return EditorView.scrollIntoView(EditorSelection.range(to, from), { y: "center" });
}

export const scrollsAlone: Extension = EditorView.scrollHandler.of((view, { from, to }, { y }) => {
  // The cursor asks for the nearest edge, and the page may follow it.
  if (y !== "center") return false;
  const [top, bottom] = [view.lineBlockAt(from).top, view.lineBlockAt(to).bottom];
  const { scrollTop, clientHeight } = view.scrollDOM;
  if (top < scrollTop || bottom + 16 > scrollTop + clientHeight) {
    view.scrollDOM.scrollTop = top - Math.max(0, (clientHeight - (bottom - top)) / 2);
  }
  return true;
});
