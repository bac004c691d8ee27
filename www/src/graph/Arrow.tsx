// An edge of a graph, in the three layers that the figure stacks.

import type { JSX } from "preact";
import { EDGE_KINDS, edgeTopic } from "./edgeKinds";
import { distance, middle, pathData, sample } from "./geometry";
import type { Labelled } from "./labels";
import { pointable } from "./pointing";

function classOf({ edge, upright }: Labelled): string {
  const traits = [edge.cycle && "cycle", edge.fresh && "fresh", upright && "upright"];
  return ["edge", edge.kind, ...traits.filter(Boolean)].join(" ");
}

/** A broad band under an edge, which lights up and takes the pointer. It lies below the boxes. */
export function Glow({ route }: { route: Labelled }): JSX.Element {
  return (
    <g class={classOf(route)} {...pointable([edgeTopic(route.edge)])}>
      <title>{route.edge.why}</title>
      <path class="glow" d={pathData(route.curves)} />
    </g>
  );
}

export function Arrow({ route }: { route: Labelled }): JSX.Element {
  const { edge, curves } = route;
  const points = sample(curves.slice(-1));
  const tip = points.at(-1) ?? { x: 0, y: 0 };
  const base = points.findLast((point) => distance(point, tip) >= 8) ?? tip;
  const angle = (Math.atan2(tip.y - base.y, tip.x - base.x) * 180) / Math.PI;
  return (
    <g class={classOf(route)} data-edge={edgeTopic(edge)} {...pointable([edgeTopic(edge)])}>
      <title>{edge.why}</title>
      <path class="line" d={pathData(curves)} />
      {!["equal", "unordered", "race"].includes(edge.kind) && (
        <path
          class="head"
          d={edge.cycle ? "M1 0l-11-5v10z" : "M0 0l-9-3.6v7.2z"}
          transform={`translate(${tip.x} ${tip.y}) rotate(${angle.toFixed(1)})`}
        />
      )}
    </g>
  );
}

/** Apart from its arrow, so that every label lies above every line. */
export function ArrowLabel({ route }: { route: Labelled }): JSX.Element {
  const { edge, label } = route;
  const { x, y } = middle(label);
  return (
    <g class={`label ${classOf(route)}`} {...pointable([edgeTopic(edge)])}>
      <title>{edge.why}</title>
      <rect {...label} rx={5} />
      <text x={x} y={y + 3.8}>
        {EDGE_KINDS[edge.kind].label}
      </text>
    </g>
  );
}
