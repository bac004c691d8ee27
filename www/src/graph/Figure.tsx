// A graph as SVG, once it is laid out, routed and labelled.

import type { JSX, Ref } from "preact";
import { useMemo } from "preact/hooks";
import type { Graph } from "../../wasm/fencepost";
import { sidebar } from "../state/store";
import { Arrow, ArrowLabel, Glow } from "./Arrow";
import { EventBox } from "./EventBox";
import { edgeTopic, hiddenKinds, ON_REQUEST } from "./edgeKinds";
import { label } from "./labels";
import { type Anchor, layOut } from "./layout";
import { route } from "./route";

export interface FigureProps {
  graph: Graph;
  anchor: Anchor;
  /** The step that a run has come to. Later events are faded and have no edges yet. */
  upTo?: number;
}

/** Room for three rows of events, so that the first of them stay put on the screen too. */
const LEAST_HEIGHT = 268;
/** Room for two, which leaves a lesson's reader the formula below. */
const BESIDE_LESSONS = 185;

/** The drawing itself. It may shrink to fit, but only so far that it can still be read. */
export function Figure(props: FigureProps & { svg?: Ref<SVGSVGElement> }): JSX.Element {
  const { graph, anchor, upTo = Number.POSITIVE_INFINITY, svg } = props;
  const hidden = hiddenKinds.value;
  const least = sidebar.value === "lessons" ? BESIDE_LESSONS : LEAST_HEIGHT;
  const { layout, routes } = useMemo(() => {
    const layout = layOut(graph, anchor, anchor === "bottom" ? least : 120);
    const edges = graph.edges.filter(
      ({ kind, cycle }) => !hidden.includes(kind) || (cycle && ON_REQUEST.includes(kind)),
    );
    return { layout, routes: label(layout, route(layout, edges)) };
  }, [graph, anchor, hidden, least]);

  const isFuture = (id: number): boolean => (layout.boxes.get(id)?.event.step ?? 0) > upTo;
  const shown = routes.filter(({ edge }) => !isFuture(edge.from) && !isFuture(edge.to));
  const layer = (Part: typeof Arrow): JSX.Element => (
    <g>
      {shown.map((it) => (
        <Part key={`${edgeTopic(it.edge)} ${it.edge.kind}`} route={it} />
      ))}
    </g>
  );
  const cyclic = graph.edges.some(({ cycle }) => cycle);
  const { width, height } = layout;
  return (
    <svg
      ref={svg}
      class={cyclic ? "ghb-figure cyclic" : "ghb-figure"}
      role="img"
      aria-label={`${graph.events.length} events and ${graph.edges.length} edges${cyclic ? ", with a cycle" : ""}. The text form follows.`}
      viewBox={`0 0 ${width} ${height}`}
      style={{ "--width": width, "--height": height }}
    >
      {layout.columns.map((column, index) => (
        <g key={column.x} class="lane">
          <rect x={column.x - 8} y={4} width={column.width + 16} height={height - 8} rx={8} />
          <text x={column.x + column.width / 2} y={23}>
            {graph.headings[index]}
          </text>
        </g>
      ))}
      {layer(Glow)}
      {[...layout.boxes].map(([id, box]) => {
        const edges = graph.edges.filter(({ from, to }) => from === id || to === id);
        return (
          <EventBox
            key={id}
            box={box}
            edges={edges.map(edgeTopic)}
            onCycle={edges.some(({ cycle, kind }) => cycle || kind === "race")}
            future={isFuture(id)}
          />
        );
      })}
      {layer(Arrow)}
      {layer(ArrowLabel)}
    </svg>
  );
}
