// A graph as two lists, for screen readers and for In words.

import type { JSX } from "preact";
import type { Graph, GraphEvent } from "../../wasm/fencepost";
import { MARKS } from "./EventBox";
import { EDGE_KINDS, edgeTopic, eventTopic } from "./edgeKinds";
import { bareText } from "./layout";
import { pointable } from "./pointing";

function describe(event: GraphEvent, { headings }: Graph): string {
  const accesses = event.accesses.map(({ text, mark }) =>
    mark ? `${text} (${MARKS[mark].tag}: ${MARKS[mark].meaning})` : text,
  );
  const notes = [
    event.fenced && "after a fence",
    event.locked && "locked",
    accesses.length > 1 && "at one instant",
    event.forgotten && "forgotten",
  ].filter(Boolean);
  const what = [accesses.join(" and ") || bareText(event), ...notes].join(", ");
  return `${eventTopic(event.id)}, by ${headings[event.process - 1]} in ${event.origin}: ${what}`;
}

/** All that the figure shows, in words. */
export function TextForm({ graph }: { graph: Graph }): JSX.Element {
  return (
    <div class="ghb-text">
      <ul aria-label="Events, in program order">
        {graph.events
          .toSorted((a, b) => a.process - b.process)
          .map((event) => (
            <li key={event.id} {...pointable([eventTopic(event.id)])}>
              {describe(event, graph)}
            </li>
          ))}
      </ul>
      <ul aria-label="Edges">
        {graph.edges.map((edge) => (
          <li key={`${edgeTopic(edge)} ${edge.kind}`} {...pointable([edgeTopic(edge)])}>
            {`e${edge.from} to e${edge.to}, ${EDGE_KINDS[edge.kind].label}`}
            {edge.cycle && ", on the cycle"}: {edge.why}
          </li>
        ))}
      </ul>
    </div>
  );
}
