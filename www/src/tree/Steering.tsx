// The buttons under the tree.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { handle, steer } from "../state/steering";
import { cursor, motion, outcome, progress, revision, selected, timeline } from "../state/store";
import { fateAt } from "../state/timeline";
import { ask } from "../worker/client";
import { useAnswer } from "../worker/useAnswer";
import { collapsed, expandAll, layout, toggleCollapsed } from "./view";

/** What can be done at the selected node: choose the transition to undo next, or fold it. */
export function Steering(): JSX.Element {
  const id = selected.value ?? -1;
  const node = timeline.value.nodes[id];
  const fate = node && fateAt(node, cursor.value);
  const open = progress.value !== null && !outcome.value && motion.value !== "running";
  const steerable = open && (fate === "waiting" || fate === "expanded");
  const [showsAll, setShowsAll] = useState(false);
  const { value } = useAnswer(
    () => (steerable ? ask("instances", id).then((instances) => ({ id, instances })) : undefined),
    [id, steerable, revision.value],
  );
  // What is taken at a later step than the one on show is still free.
  const later = node?.children.filter(({ step }) => step > cursor.value).map(({ label }) => label);
  const free = (steerable && value?.id === id ? value.instances : [])
    .map((instance, index) => ({ ...instance, index }))
    .filter(({ taken, label }) => !taken || later?.includes(label));
  const offered = free.filter(({ relevant }) => relevant || showsAll);
  const foldable = (layout.value.byId[id]?.children ?? 0) > 0;

  return (
    <div class="steering">
      {(fate === "waiting" ? free : offered).length > 0 && (
        <fieldset>
          <legend>Steer from node {id + 1}</legend>
          {offered.map(({ label, index }) => (
            <button key={index} type="button" class="instance" onClick={() => steer(id, index)}>
              {label}
            </button>
          ))}
          {free.some(({ relevant }) => !relevant) && (
            <button
              type="button"
              class="link"
              title="Steps that change nothing this node speaks of. The search skips them."
              onClick={() => setShowsAll(!showsAll)}
            >
              {showsAll ? "fewer" : `${free.length - offered.length} others`}
            </button>
          )}
        </fieldset>
      )}
      {open && fate === "waiting" && (
        <button
          type="button"
          class="link"
          title="Test whether it meets init or is covered, and expand it if neither."
          onClick={() => handle(id)}
        >
          Test node {id + 1}
        </button>
      )}
      {foldable && (
        <button type="button" class="link" onClick={() => toggleCollapsed(id)}>
          {collapsed.value.has(id) ? "Expand" : "Collapse"} node {id + 1}
        </button>
      )}
      {collapsed.value.size > 0 && (
        <button type="button" class="link" onClick={expandAll}>
          Expand all
        </button>
      )}
    </div>
  );
}
