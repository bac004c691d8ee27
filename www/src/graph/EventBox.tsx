// An event of a graph: its accesses, and the tags on its border.

import type { JSX } from "preact";
import type { AccessMark, GraphEvent } from "../../wasm/fencepost";
import { eventTopic } from "./edgeKinds";
import { type Box, bareText, CAPTION, LINE, originOf } from "./layout";
import { pointable } from "./pointing";

export const MARKS: Record<AccessMark, { tag: string; sign: string; meaning: string }> = {
  pending: { tag: "pending", sign: "?", meaning: "has not met its write yet" },
  initial: { tag: "from init", sign: "°", meaning: "reads the start value" },
  stale: { tag: "stale", sign: "!", meaning: "misses a write in another's buffer" },
  buffered: { tag: "buffered", sign: "…", meaning: "has not reached memory" },
};

/** The mark that matters most among an event's accesses. */
function markOf({ accesses }: GraphEvent): AccessMark | undefined {
  const byWeight = ["stale", "pending", "buffered", "initial"] as const;
  return byWeight.find((mark) => accesses.some((access) => access.mark === mark));
}

/** A word on a box's border. */
function Tag(props: { text: string; kind: string; right: number; y: number }): JSX.Element {
  const width = props.text.length * 5.2 + 10;
  return (
    <g class={`tag ${props.kind}`} transform={`translate(${props.right - width} ${props.y})`}>
      <rect width={width} height={13} rx={6.5} />
      <text x={width / 2} y={9.7}>
        {props.text}
      </text>
    </g>
  );
}

interface Props {
  box: Box;
  /** The topics of its edges. */
  edges: string[];
  onCycle: boolean;
  /** The run has not come to it yet. */
  future: boolean;
}

export function EventBox({ box, edges, onCycle, future }: Props): JSX.Element {
  const { event, width, height } = box;
  const mark = future ? undefined : markOf(event);
  const grouped = event.accesses.length > 1;
  const barrier = event.locked ? "locked" : event.fenced ? "fence" : undefined;
  const traits = {
    locked: event.locked,
    fresh: event.fresh,
    faded: event.forgotten || future,
    cycle: onCycle,
    grouped,
  };
  const classes = Object.entries(traits).flatMap(([name, has]) => (has ? [name] : []));
  return (
    <g
      class={["event", event.kind, mark, ...classes].join(" ")}
      data-event={eventTopic(event.id)}
      transform={`translate(${box.x} ${box.y})`}
      {...pointable([eventTopic(event.id)], edges)}
    >
      <rect class="box" width={width} height={height} rx={event.kind === "read" ? 9 : 2} />
      {(event.fenced || event.kind === "fence") && (
        <path class="barrier" d={`M-5 -3h${width + 10}M-5 1h${width + 10}`} />
      )}
      <text class="name" x={9} y={16}>
        {eventTopic(event.id)}
        <tspan class="origin" dx={6}>
          {originOf(event)}
        </tspan>
      </text>
      {grouped && <path class="brace" d={`M12 ${CAPTION + 2}h-4V${height - 8}h4`} />}
      {event.accesses.length === 0 && (
        <text class="access" x={9} y={CAPTION + 12}>
          {bareText(event)}
        </text>
      )}
      {event.accesses.map((access, line) => (
        <text key={access.text} class="access" x={grouped ? 15 : 9} y={CAPTION + 12 + line * LINE}>
          {access.text}
          {grouped && mark && access.mark && (
            <tspan class="sign" dx={4}>
              {MARKS[access.mark].sign}
            </tspan>
          )}
        </text>
      ))}
      {barrier && <Tag text={barrier} kind={barrier} right={width - 6} y={-8} />}
      {mark && <Tag text={MARKS[mark].tag} kind={mark} right={width - 6} y={height - 5} />}
    </g>
  );
}
