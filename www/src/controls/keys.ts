// Keys that work anywhere on the page, except where they would be typing. All but Run's and
// Stop's belong to the search.

import { back, play, run, step, stop } from "../state/stepping";
import { activity, dialog, motion } from "../state/store";

const LETTERS = new Map<string, () => unknown>([
  ["s", step],
  ["b", back],
  ["r", run],
  ["p", () => (motion.value === "playing" ? stop() : play())],
]);

const TYPED_IN =
  "[contenteditable], textarea, select, input:not([type=range], [type=radio], [type=checkbox])";

function commandFor(event: KeyboardEvent): (() => unknown) | undefined {
  const modified = event.ctrlKey || event.metaKey;
  if (event.key === "Enter" && modified) return run;
  const typing = event.target instanceof Element && event.target.closest(TYPED_IN);
  return typing || modified || event.altKey ? undefined : LETTERS.get(event.key.toLowerCase());
}

export function listenForKeys(): void {
  addEventListener("keydown", (event) => {
    if (dialog.value) return;
    if (event.key === "Escape") stop();
    const command = commandFor(event);
    if (!command || (activity.value !== "search" && command !== run)) return;
    event.preventDefault();
    command();
  });
}
