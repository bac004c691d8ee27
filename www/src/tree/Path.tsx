// The way from the root to the selected node, which stays in sight when the root does not.

import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { select } from "../state/stepping";
import { detail, revision, selected, timeline } from "../state/store";

/** Of a longer path, the root and this many of the last nodes are listed. */
const LISTED = 60;

export function Path(): JSX.Element {
  revision.value;
  const [root, ...below] = timeline.value.lineage(selected.value).reverse();
  const list = useRef<HTMLOListElement>(null);
  useLayoutEffect(() => list.current?.scrollTo(list.current.scrollWidth, 0), [selected.value]);
  const link = ({ id, label }: { id: number; label: string }): JSX.Element => (
    <button
      type="button"
      class="quiet"
      aria-label={`Go to node ${id + 1}: ${label}`}
      aria-current={id === selected.value}
      onClick={() => {
        select(id);
        detail.value = "node";
      }}
    >
      {label}
    </button>
  );
  return (
    <nav class="tree-path" aria-label="Path to the selected node">
      {root && link(root)}
      <ol ref={list}>
        {below.length > LISTED && <li class="soft">{below.length - LISTED} more</li>}
        {below.slice(-LISTED).map((node) => (
          <li key={node.id}>{link(node)}</li>
        ))}
      </ol>
    </nav>
  );
}
