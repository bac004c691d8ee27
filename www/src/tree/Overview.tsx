// The whole tree in small, with the part that is in view. Pressing on it moves the view.
//
// Invariant: it draws a bounded number of edges, however large the tree.

import type { JSX, RefObject } from "preact";
import { useMemo } from "preact/hooks";
import { selected } from "../state/store";
import type { Box, Layout, Place } from "./layout";
import { fatalPath, layout, selectedPath, zoom } from "./view";

const [WIDTH, HEIGHT] = [120, 76];
const MOST_EDGES = 1500;
/** The view's frame stays large enough to see. */
const LEAST_FRAME = 4;

function edges(places: Place[], { width, height }: Layout): string {
  const stride = Math.ceil(places.length / MOST_EDGES);
  const across = (x: number): string => ((x * WIDTH) / width).toFixed(1);
  const down = (y: number): string => ((y * HEIGHT) / height).toFixed(1);
  return places
    .filter((_, index) => index % stride === 0)
    .map(({ parent, x, y }) =>
      parent ? `M${across(parent.x)} ${down(parent.y)}V${down(y)}H${across(x)}` : "",
    )
    .join("");
}

export function Overview(props: {
  scroller: RefObject<HTMLElement>;
  view: Box;
}): JSX.Element | null {
  const { scroller, view } = props;
  const whole = layout.value;
  const { width, height, byId } = whole;
  const all = useMemo(() => edges(whole.places, whole), [whole]);
  const along = (path: Set<number>): string =>
    edges(
      [...path].flatMap((id) => byId[id] ?? []),
      whole,
    );
  const [wide, tall] = [view.right - view.left, view.bottom - view.top];
  // A tree that all but fits needs no map.
  if (wide === 0 || (width < 1.5 * wide && height < 1.5 * tall)) return null;

  const moveTo = (event: JSX.TargetedPointerEvent<SVGSVGElement>): void => {
    if (!event.currentTarget.hasPointerCapture(event.pointerId)) return;
    const frame = event.currentTarget.getBoundingClientRect();
    const x = ((event.clientX - frame.left) / frame.width) * width;
    const y = ((event.clientY - frame.top) / frame.height) * height;
    scroller.current?.scrollTo((x - wide / 2) * zoom.value, (y - tall / 2) * zoom.value);
  };
  const chosen = byId[selected.value ?? -1];
  return (
    // The keyboard has the arrow keys and the path for this.
    <svg
      class="tree-overview"
      viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
      aria-hidden="true"
      onPointerDown={(event) => {
        event.currentTarget.setPointerCapture(event.pointerId);
        moveTo(event);
      }}
      onPointerMove={moveTo}
    >
      <path d={all} />
      <path class="chosen" d={along(selectedPath.value)} />
      <path class="fatal" d={along(fatalPath.value)} />
      <rect
        x={(view.left * WIDTH) / width}
        y={(view.top * HEIGHT) / height}
        width={Math.max(LEAST_FRAME, Math.min(1, wide / width) * WIDTH)}
        height={Math.max(LEAST_FRAME, Math.min(1, tall / height) * HEIGHT)}
      />
      {chosen && (
        <circle cx={(chosen.x * WIDTH) / width} cy={(chosen.y * HEIGHT) / height} r={2.5} />
      )}
    </svg>
  );
}
