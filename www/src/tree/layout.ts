// Where each node of the tree goes: a row per leaf, and siblings as far right as their labels need.
//
// Invariant: places are in preorder and a first child shares its parent's row, so rows never
// decrease along them. What is in view is then one stretch, found by bisection, and a step moves
// nothing above the node that it expands.

import type { TimelineNode } from "../state/timeline";

export const ROW = 56;
export const LONGEST_EDGE = 280;
/** Room to the right of a leaf for its fate in words. */
export const FATE_WIDTH = 90;
const ROOT_X = 30;
const TOP = 44;

export interface Place {
  node: TimelineNode;
  parent: Place | undefined;
  /** Its index in preorder. */
  index: number;
  depth: number;
  /** The centre of its shape. */
  x: number;
  y: number;
  /** Its position among its siblings, from 1, and how many they are. */
  position: number;
  siblings: number;
  /** How many children it has, drawn or collapsed. */
  children: number;
  /** The `y` of its last child that is drawn. */
  lastChildY: number;
}

export interface Layout {
  places: Place[];
  byId: (Place | undefined)[];
  width: number;
  height: number;
}

export interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** From centre to centre. One choice wraps under the label; several take a line each. */
function edgeLength({ label, choices }: TimelineNode): number {
  const choice = 5.6 * Math.max(0, ...choices.map(({ length }) => length));
  const text = Math.max(6.7 * label.length, choices.length > 1 ? choice : choice / 2 + 6);
  return Math.min(LONGEST_EDGE, 36 + Math.max(60, text));
}

export function layOut(
  roots: TimelineNode[],
  isShown: (node: TimelineNode) => boolean,
  collapsed: ReadonlySet<number>,
): Layout {
  const layout: Layout = { places: [], byId: [], width: 0, height: 0 };
  // A stack, not recursion: a search can be thousands of nodes deep.
  const stack: Place[] = [];
  const pushAll = (nodes: TimelineNode[], parent?: Place): void => {
    const depth = parent ? parent.depth + 1 : 0;
    const length = nodes.reduce((longest, node) => Math.max(longest, edgeLength(node)), 0);
    const x = parent ? parent.x + Math.round(length) : ROOT_X;
    for (let position = nodes.length; position > 0; position--) {
      stack.push({
        node: nodes[position - 1] as TimelineNode,
        parent,
        index: 0,
        depth,
        x,
        y: 0,
        position,
        siblings: nodes.length,
        children: 0,
        lastChildY: 0,
      });
    }
  };
  pushAll(roots.filter(isShown));
  let y = TOP;
  for (let place = stack.pop(); place; place = stack.pop()) {
    if (place.position > 1) y += ROW;
    place.y = place.lastChildY = y;
    if (place.parent) place.parent.lastChildY = y;
    place.index = layout.places.push(place) - 1;
    layout.byId[place.node.id] = place;
    layout.width = Math.max(layout.width, place.x + FATE_WIDTH);
    const children = place.node.children.filter(isShown);
    place.children = children.length;
    if (!collapsed.has(place.node.id)) pushAll(children, place);
  }
  layout.height = y + TOP;
  return layout;
}

/** The places in `box`, after the ancestors whose edges cross it from above. */
export function placesIn({ places }: Layout, box: Box): Place[] {
  let [low, high] = [0, places.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((places[middle] as Place).y < box.top - ROW) low = middle + 1;
    else high = middle;
  }
  const found = [];
  for (let above = places[low]?.parent; above; above = above.parent) found.push(above);
  found.reverse();
  for (let place = places[low]; place && place.y <= box.bottom + ROW; place = places[++low]) {
    found.push(place);
  }
  return found.filter(({ x }) => x >= box.left - FATE_WIDTH && x <= box.right + LONGEST_EDGE);
}
