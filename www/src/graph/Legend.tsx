// The key to a graph, which also switches kinds of edge off and on.

import type { JSX } from "preact";
import type { EdgeKind, Graph } from "../../wasm/fencepost";
import { isJudged } from "../state/store";
import { EDGE_KINDS, hiddenKinds, ON_REQUEST } from "./edgeKinds";

/** ghb's own relations are always listed; the others only where they are drawn. */
const ALWAYS: EdgeKind[] = ["rf", "co", "fr", "fence", "ppo"];

export function Legend({ graph }: { graph: Graph }): JSX.Element {
  const optional = graph.edges.filter(({ kind, cycle }) => !(cycle && ON_REQUEST.includes(kind)));
  const kinds = new Set([
    ...(isJudged.value ? [] : ALWAYS),
    ...optional.map(({ kind }) => kind).sort(),
  ]);
  const cycle = graph.edges.filter((it) => it.cycle).flatMap(({ from, to }) => [from, to]);
  const plain = graph.events.filter(({ id }) => !cycle.includes(id));
  const hidden = hiddenKinds.value;
  const toggle = (kind: EdgeKind): void => {
    hiddenKinds.value = hidden.includes(kind)
      ? hidden.filter((other) => other !== kind)
      : [...hidden, kind];
  };
  return (
    <fieldset class="ghb-legend" aria-label="Edges to show">
      {[...kinds].map((kind) => (
        <button
          key={kind}
          type="button"
          class={`edge ${kind}`}
          aria-pressed={!hidden.includes(kind)}
          title={EDGE_KINDS[kind].meaning}
          onClick={() => toggle(kind)}
        >
          {EDGE_KINDS[kind].label}
        </button>
      ))}
      <span class="ghb-key">
        {plain.some((it) => it.fresh) && <span class="fresh">new</span>}
        {plain.some((it) => it.forgotten) && <span class="faded">forgotten</span>}
      </span>
    </fieldset>
  );
}
