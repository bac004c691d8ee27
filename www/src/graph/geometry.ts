// Points, rectangles and curves, in the figure's own units.

export interface Point {
  x: number;
  y: number;
}

export interface Rect extends Point {
  width: number;
  height: number;
}

export const middle = (rect: Rect): Point => ({
  x: rect.x + rect.width / 2,
  y: rect.y + rect.height / 2,
});

export const around = (centre: Point, width: number, height: number): Rect => ({
  x: centre.x - width / 2,
  y: centre.y - height / 2,
  width,
  height,
});

export const distance = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y);

export function overlap(a: Rect, b: Rect): boolean {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

export function contains(rect: Rect, { x, y }: Point): boolean {
  return x >= rect.x && x <= rect.x + rect.width && y >= rect.y && y <= rect.y + rect.height;
}

/** A cubic Bézier curve. */
export type Curve = [Point, Point, Point, Point];

export function straight(from: Point, to: Point): Curve {
  const at = (t: number): Point => ({
    x: from.x + (to.x - from.x) * t,
    y: from.y + (to.y - from.y) * t,
  });
  return [from, at(1 / 3), at(2 / 3), to];
}

/** Points along the curves, a few units apart. */
export function sample(curves: Curve[]): Point[] {
  return curves.flatMap(([a, b, c, d]) => {
    const count = Math.ceil((distance(a, b) + distance(b, c) + distance(c, d)) / 4) || 1;
    return Array.from({ length: count + 1 }, (_, index) => {
      const t = index / count;
      const s = 1 - t;
      const mix = (axis: "x" | "y"): number =>
        s * s * s * a[axis] + 3 * s * t * (s * b[axis] + t * c[axis]) + t * t * t * d[axis];
      return { x: mix("x"), y: mix("y") };
    });
  });
}

/** The `d` of an SVG path through curves that follow on from each other. */
export function pathData(curves: Curve[]): string {
  const text = ({ x, y }: Point): string => `${x.toFixed(1)} ${y.toFixed(1)}`;
  return curves
    .map(([a, ...rest], index) => `${index ? "" : `M${text(a)}`}C${rest.map(text).join(" ")}`)
    .join("");
}
