// The right-hand pane: the views of the activity in hand.

import type { JSX } from "preact";
import { Bounds } from "../controls/Bounds";
import * as store from "../state/store";
import { fateAt } from "../state/timeline";
import { ACTIVITY_OF, type Detail as View } from "../state/views";
import { FATES, FateShape } from "../tree/Fate";
import { mounts } from "./mounts";

const TITLES: Record<View, string> = {
  graph: "Graph",
  node: "Node",
  machine: "Machine",
  proof: "Proof",
  execution: "Execution",
  states: "Final states",
  fences: "Fences",
};
const ARROWS: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1 };

export function Detail(): JSX.Element {
  const judged = store.isJudged.value;
  const tabs = store.views.value.filter((it) => ACTIVITY_OF[it] === store.activity.value);
  const shown = store.view.value;
  const onKeyDown = ({ key }: KeyboardEvent): void => {
    const next = tabs.at((tabs.indexOf(shown) + (ARROWS[key] ?? 0)) % tabs.length);
    if (!next || next === shown) return;
    store.detail.value = next;
    document.getElementById(`tab-${next}`)?.focus();
  };
  // The machine draws the graph too, and keeps its place in the run between the two.
  const mount =
    judged && shown === "states" ? "judgedStates" : shown === "graph" ? "machine" : shown;
  const View = mounts[mount];
  return (
    <section class="pane detail-pane" aria-labelledby="detail-title">
      <h2 id="detail-title" class="visually-hidden">
        Details
      </h2>
      <div class="pane-head">
        <div class="tabs" role="tablist" aria-label="Details" onKeyDown={onKeyDown}>
          {tabs.map((tab) => (
            <button
              key={tab}
              id={`tab-${tab}`}
              type="button"
              role="tab"
              aria-selected={tab === shown}
              aria-controls="detail"
              tabIndex={tab === shown ? 0 : -1}
              onClick={() => (store.detail.value = tab)}
            >
              {TITLES[tab]}
            </button>
          ))}
        </div>
        {judged && <Bounds />}
      </div>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the panel scrolls, by keyboard too */}
      <div key={mount} id="detail" role="tabpanel" aria-labelledby={`tab-${shown}`} tabIndex={0}>
        {shown === "node" && <NodeHeading />}
        <View />
      </div>
    </section>
  );
}

function NodeHeading(): JSX.Element | null {
  store.revision.value;
  const node = store.timeline.value.nodes[store.selected.value ?? -1];
  if (!node) return null;
  const fate = fateAt(node, store.cursor.value);
  return (
    <div class={`node-heading fate-${fate}`} aria-live="polite" aria-atomic="true">
      <h3>Node {node.id + 1}</h3>
      <code>{node.label}</code>
      <span class="node-heading-fate">
        <FateShape fate={fate} />
        {FATES[fate].words}
      </span>
    </div>
  );
}
