// The tree itself, growing rightward from the unsafe formula.
//
// Invariant: only what is in view is drawn, and the selected node, so the cost of a step does not
// grow with the tree beyond one pass of the layout.

import type { JSX, RefObject } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { select } from "../state/stepping";
import { cursor, detail, selected } from "../state/store";
import { fateAt, type TimelineNode } from "../state/timeline";
import { FATES, FateShape } from "./Fate";
import { type Box, LONGEST_EDGE, type Place, placesIn } from "./layout";
import { Overview } from "./Overview";
import { bringIntoView, useViewport, zoomBy } from "./useViewport";
import {
  collapsed,
  fatalPath,
  foldedAt,
  follow,
  layout,
  selectedPath,
  toggleCollapsed,
  zoom,
} from "./view";

const BEND = 12;
const SHAPE_RADIUS = 13;
/** Below this zoom, labels are too small to read, and are left out. */
const LEGIBLE_ZOOM = 0.45;

/** A node that was selected by a click must not then move from under the pointer. */
let clicked: TimelineNode | undefined;

export function Drawing({ scroller }: { scroller: RefObject<HTMLDivElement> }): JSX.Element {
  const box = useViewport(scroller);
  const { width, height, byId } = layout.value;
  const chosen = byId[selected.value ?? -1];
  const places = placesIn(layout.value, box);
  if (chosen && !places.includes(chosen)) places.push(chosen);

  useLayoutEffect(() => {
    const wanted = follow.value && chosen && chosen.node !== clicked;
    if (wanted && scroller.current) bringIntoView(scroller.current, chosen);
    clicked = undefined;
  }, [chosen?.node, cursor.value, follow.value, scroller.current?.clientWidth, foldedAt.value]);

  const onKeyDown = (event: JSX.TargetedKeyboardEvent<HTMLElement>): void => {
    if (event.ctrlKey || event.metaKey || event.altKey || !chosen) return;
    const target = respond(event.key, chosen, event.currentTarget);
    if (!target) return;
    event.preventDefault();
    select(target.node.id);
    bringIntoView(event.currentTarget, target);
  };

  return (
    <>
      <div
        ref={scroller}
        class="tree"
        role="tree"
        aria-label="Nodes"
        aria-activedescendant={chosen && `node-${chosen.node.id}`}
        tabIndex={0}
        onKeyDown={onKeyDown}
      >
        <div class="tree-extent" style={{ width: width * zoom.value, height: height * zoom.value }}>
          <div class="tree-layer" style={{ scale: `${zoom.value}` }}>
            <Edges places={places} box={box} />
            {places.map((place) => (
              <Node key={place.node.id} place={place} />
            ))}
          </div>
        </div>
      </div>
      <Overview scroller={scroller} view={box} />
    </>
  );
}

/** Does what a key asks, as in any tree widget, and gives the place to select next. */
function respond(key: string, place: Place, scroller: HTMLElement): Place | undefined {
  const { places } = layout.value;
  const next = places[place.index + 1];
  const folded = collapsed.value.has(place.node.id);
  switch (key) {
    case "ArrowDown":
      return next ?? place;
    case "ArrowUp":
      return places[place.index - 1] ?? place;
    case "ArrowLeft":
      return place.parent ?? place;
    case "ArrowRight":
      if (folded) toggleCollapsed(place.node.id);
      return next?.parent === place ? next : place;
    case "Home":
      return places[0];
    case "End":
      return places.at(-1);
    case "Enter":
    case " ":
      if (place.children > 0) toggleCollapsed(place.node.id);
      return place;
    case "+":
    case "=":
    case "-":
      zoomBy(scroller, key === "-" ? 0.8 : 1.25);
      return place;
    default:
      return undefined;
  }
}

function edgeTo({ parent, x, y }: Place): string {
  if (!parent) return "";
  const end = `H${x - SHAPE_RADIUS}`;
  if (parent.y === y) return `M${parent.x + SHAPE_RADIUS} ${y}${end}`;
  return `M${parent.x} ${parent.y + SHAPE_RADIUS}V${y - BEND}q0 ${BEND} ${BEND} ${BEND}${end}`;
}

function Edges({ places, box }: { places: Place[]; box: Box }): JSX.Element {
  const edges = (wanted: (place: Place) => boolean): string =>
    places.filter(wanted).map(edgeTo).join("");
  // The lines down to children that are below the view.
  const trunks = places
    .filter(({ lastChildY }) => lastChildY > box.bottom)
    .map(({ x, y, lastChildY }) => `M${x} ${y + SHAPE_RADIUS}V${Math.max(y, lastChildY - BEND)}`);
  const along = (path: Set<number>): string =>
    [...path]
      .flatMap((id) => layout.value.byId[id] ?? [])
      .filter(({ x }) => x >= box.left && x <= box.right + LONGEST_EDGE)
      .map(edgeTo)
      .join("");
  return (
    <svg class="tree-edges" aria-hidden="true">
      <path d={edges(({ node }) => node.origin !== "guess") + trunks.join("")} />
      <path class="guessed" d={edges(({ node }) => node.origin === "guess")} />
      <path class="chosen" d={along(selectedPath.value)} />
      <path class="fatal" d={along(fatalPath.value)} />
    </svg>
  );
}

function Node({ place }: { place: Place }): JSX.Element {
  const { node, children } = place;
  const fate = fateAt(node, cursor.value);
  const { words } = FATES[fate];
  const leaf = fate === "expanded" ? "dead end" : words;
  const folded = children > 0 && collapsed.value.has(node.id);
  const legible = zoom.value >= LEGIBLE_ZOOM;
  const name = [`Node ${node.id + 1}: ${node.label}`, ...node.choices, words].join(", ");
  const onClick = (): void => {
    if (selected.value !== node.id) clicked = node;
    select(node.id);
    detail.value = "node";
  };
  return (
    // biome-ignore lint/a11y: the tree holds the focus and takes the keys (aria-activedescendant)
    <div
      id={`node-${node.id}`}
      class={`node fate-${fate}${place.parent ? "" : " root"}`}
      style={{ left: place.x, top: place.y, "--edge": `${place.x - (place.parent?.x ?? 0)}px` }}
      role="treeitem"
      aria-label={name}
      title={name}
      aria-level={place.depth + 1}
      aria-posinset={place.position}
      aria-setsize={place.siblings}
      aria-selected={selected.value === node.id}
      aria-expanded={children > 0 ? !folded : undefined}
      data-fatal={fatalPath.value.has(node.id) || undefined}
      onClick={onClick}
      onDblClick={() => children > 0 && toggleCollapsed(node.id)}
    >
      <FateShape fate={fate} number={node.id + 1} />
      {legible && <span class="node-label">{node.label}</span>}
      {legible && node.choices.length > 0 && (
        <span class="node-choices">{node.choices.join("\n")}</span>
      )}
      {legible && (children === 0 || folded) && (
        <span class="node-fate">{folded ? `+ ${children} folded` : leaf}</span>
      )}
    </div>
  );
}
