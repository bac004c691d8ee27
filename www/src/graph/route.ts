// The way that each edge takes from box to box.
//
// Invariant: an edge stays in the strips that the layout leaves free, so it crosses no box.

import type { GraphEdge } from "../../wasm/fencepost";
import { type Curve, middle, type Point, straight } from "./geometry";
import { type Box, type Column, GAP, HEADING, type Layout } from "./layout";

export interface Route {
  edge: GraphEdge;
  curves: Curve[];
  /** It joins two neighbours in a column. */
  upright: boolean;
}

/** Left or right. */
type Side = -1 | 1;

/** Where an edge meets the side of a box. Ports are spread out once all are known. */
interface Port extends Point {
  box: Box;
  side: Side;
  /** Ports go down a side in this order, which keeps their edges from crossing near the box. */
  order: number;
}

/** How far the innermost arc beside a column reaches out, and each next one beyond it. */
const ARC = 21;
const ARC_SPACING = 9;
/** No more arcs than this fit in the margin. */
const OUTER_ARCS = 3;

class Router {
  private readonly ports: Port[] = [];
  private readonly arcs: { column: number; side: Side; lane: number; rows: [number, number] }[] =
    [];
  /** How many edges cross each gap between two boxes. */
  private readonly crossings = new Map<string, number>();

  constructor(private readonly layout: Layout) {}

  private port(box: Box, side: Side, order: number): Port {
    const port = { box, side, order, x: box.x + (side > 0 ? box.width : 0), y: middle(box).y };
    this.ports.push(port);
    return port;
  }

  spreadPorts(): void {
    for (const port of this.ports) {
      const peers = this.ports
        .filter(({ box, side }) => box === port.box && side === port.side)
        .sort((a, b) => a.order - b.order);
      const spacing = Math.min(14, (port.box.height - 8) / peers.length);
      port.y += (peers.indexOf(port) - (peers.length - 1) / 2) * spacing;
    }
  }

  /** Between two boxes of one column, round those in between. Shorter arcs must come first. */
  arc(from: Box, to: Box): () => Curve[] {
    const { column } = from;
    const rows: [number, number] = [Math.min(from.row, to.row), Math.max(from.row, to.row)];
    const laneOn = (side: Side): number => {
      const inside = this.arcs.filter(
        (arc) =>
          arc.column === column &&
          arc.side === side &&
          arc.rows[0] < rows[1] &&
          rows[0] < arc.rows[1],
      );
      return Math.max(-1, ...inside.map(({ lane }) => lane)) + 1;
    };
    const outer: Side = column === 0 ? -1 : 1;
    const inner: Side = column === 0 ? 1 : -1;
    const hasMargin = column === 0 || column === this.layout.columns.length - 1;
    const crowded = hasMargin ? laneOn(outer) >= OUTER_ARCS : laneOn(outer) > laneOn(inner);
    const side = crowded ? inner : outer;
    const lane = laneOn(side);
    this.arcs.push({ column, side, lane, rows });

    const down = Math.sign(to.row - from.row);
    const start = this.port(from, side, down * (1e6 - lane));
    const end = this.port(to, side, -down * (1e6 - lane));
    return () => {
      const x = start.x + side * Math.min(ARC + lane * ARC_SPACING, this.layout.gutter - 8);
      const first = { x, y: start.y + down * ARC };
      const last = { x, y: end.y - down * ARC };
      const startCorner = { x, y: start.y };
      const endCorner = { x, y: end.y };
      return [
        [start, startCorner, startCorner, first],
        straight(first, last),
        [last, endCorner, endCorner, end],
      ];
    };
  }

  /** The height nearest to `wanted` at which an edge can pass through a column. */
  private passage(column: Column, wanted: number): number {
    const top = column.boxes[0];
    const bottom = column.boxes.at(-1);
    if (!top || !bottom || wanted < top.y - GAP || wanted > bottom.y + bottom.height + GAP) {
      return wanted;
    }
    const gaps = [top.y - GAP, ...column.boxes.map((box) => box.y + box.height)];
    // The middle of a gap is the last to be taken, since an upright edge has its label there.
    // Its top and bottom are never taken, since the boxes' tags reach into them.
    const lanes = [GAP - 12, 12, GAP / 2, 16, GAP - 16];
    const choices = gaps.map((y, gap) => {
      const key = `${column.x} ${y}`;
      const taken = this.crossings.get(key) ?? 0;
      const at = y + (lanes[taken % lanes.length] ?? 0);
      const between = gap > 0 && gap < gaps.length - 1;
      const crowding = (taken < 2 ? 30 : 200) * taken + (between ? 60 * (taken + 1) : 0);
      const outside = at < HEADING - 16 || at > this.layout.height - 4;
      return { key, taken, at, cost: Math.abs(at - wanted) + crowding + (outside ? 1e6 : 0) };
    });
    const best = choices.reduce((a, b) => (b.cost < a.cost ? b : a));
    this.crossings.set(best.key, best.taken + 1);
    return best.at;
  }

  /** From one column to another, through the gaps of those in between. */
  across(from: Box, to: Box, tieBreak: number): () => Curve[] {
    const side: Side = to.column > from.column ? 1 : -1;
    const [a, b] = [middle(from), middle(to)];
    const waypoints: Point[] = [];
    for (let index = from.column + side; index !== to.column; index += side) {
      const column = this.layout.columns[index];
      if (!column) break;
      const share = (index - from.column) / (to.column - from.column);
      const y = this.passage(column, a.y + (b.y - a.y) * share);
      const ends = [column.x - 4, column.x + column.width + 4];
      waypoints.push(...(side > 0 ? ends : ends.reverse()).map((x) => ({ x, y })));
    }
    const start = this.port(from, side, (waypoints[0] ?? b).y + tieBreak);
    const end = this.port(to, side > 0 ? -1 : 1, (waypoints.at(-1) ?? a).y + tieBreak);
    return () => {
      const points = [start, ...waypoints, end];
      return points.slice(1).map((point, index): Curve => {
        const previous = points[index] ?? start;
        const pull = (it: Point): number =>
          side * this.layout.gutter * (it === start || it === end ? 0.23 : 0.4);
        return [
          previous,
          { x: previous.x + pull(previous), y: previous.y },
          { x: point.x - pull(point), y: point.y },
          point,
        ];
      });
    };
  }
}

/** Between neighbours in a column, as one of `count` edges side by side. */
function upright(from: Box, to: Box, index: number, count: number): Curve[] {
  const spacing = Math.min(50, (from.width - 40) / count);
  const x = from.x + 22 + index * spacing;
  const [start, end] =
    from.row < to.row ? [from.y + from.height, to.y] : [from.y, to.y + to.height];
  return [straight({ x, y: start }, { x, y: end })];
}

export function route(layout: Layout, edges: GraphEdge[]): Route[] {
  const router = new Router(layout);
  const joins = edges
    .flatMap((edge) => {
      const [from, to] = [layout.boxes.get(edge.from), layout.boxes.get(edge.to)];
      return from && to && from !== to ? [{ edge, from, to }] : [];
    })
    .sort((a, b) => Math.abs(a.from.row - a.to.row) - Math.abs(b.from.row - b.to.row));

  const plans = joins.map((join, index) => {
    const { edge, from, to } = join;
    if (from.column !== to.column) {
      return { edge, upright: false, draw: router.across(from, to, index / 1000) };
    }
    if (Math.abs(from.row - to.row) > 1)
      return { edge, upright: false, draw: router.arc(from, to) };
    const peers = joins.filter((it) => [it.from, it.to].every((box) => box === from || box === to));
    return {
      edge,
      upright: true,
      draw: () => upright(from, to, peers.indexOf(join), peers.length),
    };
  });
  router.spreadPorts();
  return plans.map(({ edge, upright, draw }) => ({ edge, upright, curves: draw() }));
}
