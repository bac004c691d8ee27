// On a phone the panes are one column, so what a press leads to may be out of sight.

import { busy } from "../state/busy";

const oneColumn = matchMedia("(width < 760px)");

/** Scrolls a part of the page into view, once it has been drawn. Side by side, nothing moves. */
export async function reveal(selector: string): Promise<void> {
  if (!oneColumn.matches) return;
  // The panes change their heights until the checker has answered. A long search is not waited for.
  const until = performance.now() + 1000;
  do await new Promise(requestAnimationFrame);
  while (busy.value && performance.now() < until);
  document.querySelector(selector)?.scrollIntoView({ block: "nearest" });
}
