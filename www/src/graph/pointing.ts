// Pointing at a thing lights up everything that shares a topic with it.

import { hovered } from "../state/store";

export interface Pointable {
  "data-lit"?: true;
  onPointerEnter?: () => void;
  onPointerLeave?: (event: PointerEvent) => void;
}

/** Props for a thing about `topics`, which also lights up for `related` ones. */
export function pointable(topics: readonly string[], related: readonly string[] = []): Pointable {
  if (topics.length === 0) return {};
  const lit = hovered.value.some((topic) => topics.includes(topic) || related.includes(topic));
  return {
    "data-lit": lit || undefined,
    onPointerEnter: () => {
      hovered.value = topics;
    },
    onPointerLeave: (event) => {
      // A finger leaves as soon as it has tapped, so what it tapped stays lit.
      if (event.pointerType !== "touch") hovered.value = [];
    },
  };
}
