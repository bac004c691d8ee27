// Where each edge's label goes: on or beside its edge, clear of boxes, labels and other edges.

import { EDGE_KINDS } from "./edgeKinds";
import { around, contains, overlap, type Point, type Rect, sample } from "./geometry";
import type { Layout } from "./layout";
import type { Route } from "./route";

export interface Labelled extends Route {
  label: Rect;
}

const HEIGHT = 14;
const CHARACTER = 6;

/** Places to try, each with what it costs before anything is in the way. */
function candidates({ edge, upright }: Route, points: Point[]): { rect: Rect; cost: number }[] {
  const width = EDGE_KINDS[edge.kind].label.length * CHARACTER + 6;
  const stride = Math.ceil(points.length / 60);
  return points
    .flatMap((point, index) => {
      if (index % stride) return [];
      const offCentre = Math.abs(index / points.length - 0.45);
      const beside = (side: number): Rect =>
        around({ x: point.x + side * (width / 2 + 4), y: point.y }, width, HEIGHT);
      return [
        { rect: around(point, width, HEIGHT), cost: offCentre + (upright ? 4 : 0) },
        { rect: beside(1), cost: offCentre + (upright ? 0 : 2) },
        { rect: beside(-1), cost: offCentre + 2 },
      ];
    })
    .sort((a, b) => a.cost - b.cost);
}

const padded = ({ x, y, width, height }: Rect, by: number): Rect => ({
  x: x - by,
  y: y - by,
  width: width + 2 * by,
  height: height + 2 * by,
});

function bounds(points: Point[]): Rect {
  const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
  const [x, y] = [Math.min(...xs), Math.min(...ys)];
  return padded({ x, y, width: Math.max(...xs) - x, height: Math.max(...ys) - y }, 1);
}

export function label(layout: Layout, routes: Route[]): Labelled[] {
  const lines = routes.map((route) => {
    const points = sample(route.curves);
    return { route, points, extent: bounds(points) };
  });
  // The padding keeps labels off the arrowheads and off the tags on the boxes' borders.
  const solid = [...layout.boxes.values()].map((box) => padded(box, 4));
  // Short edges have the fewest places to choose from, so they choose first.
  const inTurn = lines.toSorted((a, b) => a.points.length - b.points.length);
  return inTurn.map(({ route, points }) => {
    let best = { rect: around({ x: 0, y: 0 }, 0, 0), cost: Number.POSITIVE_INFINITY };
    for (const { rect, cost } of candidates(route, points)) {
      if (cost >= best.cost) break;
      const linesWithin = (room: Rect): number =>
        lines.filter(
          (line) =>
            line.route !== route &&
            overlap(line.extent, room) &&
            line.points.some((point) => contains(room, point)),
        ).length;
      const crowding = 10 * linesWithin(padded(rect, 2)) + linesWithin(padded(rect, 8));
      const outside = rect.x < 0 || rect.x + rect.width > layout.width;
      const blocked = outside || solid.some((it) => overlap(it, rect));
      const total = cost + crowding + (blocked ? 100 : 0);
      if (total < best.cost) best = { rect, cost: total };
    }
    solid.push(best.rect);
    return { ...route, label: best.rect };
  });
}
