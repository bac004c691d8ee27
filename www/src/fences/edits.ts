// Applies the checker's edits, which each add a `fence()`, to a text.

import type { Fence } from "../../wasm/fencepost";

export function withFences(source: string, fences: Fence[]): string {
  // From the end, so that each edit's place is still where the checker saw it.
  return fences
    .map(({ edit }) => edit)
    .sort((a, b) => b.range.from - a.range.from)
    .reduce(
      (text, { range, insert }) => text.slice(0, range.from) + insert + text.slice(range.to),
      source,
    );
}
