// What of the tree is on show: the filter, the collapsed nodes, the zoom, and the layout they give.

import { computed, signal } from "@preact/signals";
import { cursor, motion, outcome, revision, selected, timeline } from "../state/store";
import { layOut } from "./layout";

export const MIN_ZOOM = 0.2;
export const MAX_ZOOM = 2;

/** A tree with more nodes than this is too large to take in whole. */
const SURVEYABLE = 24;

export const zoom = signal(1);
export const follow = signal(true);
export const hideDull = signal(true);
export const collapsed = signal<ReadonlySet<number>>(new Set());

/** The selected node is drawn even if the filter would hide it. */
const spared = computed(() =>
  timeline.value.nodes[selected.value ?? -1]?.dull ? selected.value : null,
);

export const layout = computed(() => {
  revision.value;
  const [step, hiding, exception] = [cursor.value, hideDull.value, spared.value];
  return layOut(
    timeline.value.roots,
    (node) => node.step <= step && !(hiding && node.dull && node.id !== exception),
    collapsed.value,
  );
});

/** The nodes from a root to the counterexample. */
export const fatalPath = computed(
  () =>
    new Set(timeline.value.lineage(outcome.value?.run && outcome.value.node).map(({ id }) => id)),
);

export const selectedPath = computed(
  () => new Set(timeline.value.lineage(selected.value).map(({ id }) => id)),
);

export function toggleCollapsed(id: number): void {
  const next = new Set(collapsed.value);
  if (!next.delete(id)) next.add(id);
  collapsed.value = next;
}

export function expandAll(): void {
  if (collapsed.value.size > 0) collapsed.value = new Set();
}

timeline.subscribe(expandAll);

/** The step at which the page itself folded the tree, for as long as that step is on show. */
export const foldedAt = signal<number | null>(null);

// A run that ends in a large tree leaves its top and the way to the selected node, and folds the
// rest, which then opens a level at a time.
let wasRunning = false;
motion.subscribe((now) => {
  if (wasRunning && outcome.value && layout.value.places.length > SURVEYABLE) {
    const aside = layout.value.places.filter(
      ({ node, depth, children }) => children > 0 && depth > 1 && !selectedPath.value.has(node.id),
    );
    collapsed.value = new Set(aside.map(({ node }) => node.id));
    foldedAt.value = cursor.value;
  }
  wasRunning = now === "running";
});

cursor.subscribe(() => {
  if (foldedAt.value !== null) expandAll();
  foldedAt.value = null;
});

// A node that is selected from elsewhere must not stay folded away.
selected.subscribe((id) => {
  const above = new Set(timeline.value.lineage(id).flatMap(({ parent }) => parent ?? []));
  const kept = [...collapsed.value].filter((node) => !above.has(node));
  if (kept.length < collapsed.value.size) collapsed.value = new Set(kept);
});
