// Where each event's box goes: a column per process, in program order.
//
// Invariant: a box's place depends only on the boxes between it and the anchored end of its
// column. The search adds events at the top and a run adds them at the bottom, so with the other
// end anchored, events stay put as a graph grows.

import type { Graph, GraphEvent } from "../../wasm/fencepost";
import type { Rect } from "./geometry";

export type Anchor = "top" | "bottom";

export interface Box extends Rect {
  event: GraphEvent;
  column: number;
  /** Its place in its column, from the top. */
  row: number;
}

export interface Column {
  x: number;
  width: number;
  boxes: Box[];
}

export interface Layout {
  width: number;
  height: number;
  /** The free strip between two columns. */
  gutter: number;
  columns: Column[];
  boxes: Map<number, Box>;
}

/** The free strips that edges run in: beside the outer columns, and between two boxes. */
export const MARGIN = 44;
export const GAP = 40;
/** The room for the processes' names. */
export const HEADING = 44;
export const LINE = 17;
export const CAPTION = 21;

const FOOT = 15;
/** Two columns have room to spare. More are packed, so that they can all be seen at once. */
const ROOMY = { gutter: 88, narrowest: 140 };
const PACKED = { gutter: 60, narrowest: 100 };
/** The advance of a character of an access, and of one of a caption. */
const CHARACTER = 7.5;
const SMALL_CHARACTER = 6.3;

/** The transition's name will do where its only process is the column's. */
export const originOf = ({ origin, process }: GraphEvent): string =>
  origin.replace(`(#${process})`, "");

/** What an event with no access stands for. */
export const bareText = ({ kind }: GraphEvent): string =>
  kind === "fence" ? "fence()" : "reads nothing";

function widthOf(event: GraphEvent): number {
  const { accesses, id } = event;
  const badge = accesses.length > 1 ? 14 : 0;
  const texts = accesses.length > 0 ? accesses.map(({ text }) => text) : [bareText(event)];
  const lines = texts.map((text) => text.length * CHARACTER + badge);
  const caption = `e${id} ${originOf(event)}`.length * SMALL_CHARACTER + 6;
  return Math.ceil(Math.max(caption, ...lines)) + 18;
}

const heightOf = (event: GraphEvent): number =>
  CAPTION + Math.max(1, event.accesses.length) * LINE + 5;

export function layOut(graph: Graph, anchor: Anchor, leastHeight: number): Layout {
  const stacks = Array.from({ length: graph.processes }, (_, index) =>
    graph.events.filter(({ process }) => process === index + 1),
  );
  const tallness = (events: GraphEvent[]): number =>
    events.reduce((sum, event) => sum + heightOf(event) + GAP, -GAP);
  const height = Math.max(leastHeight, HEADING + Math.max(0, ...stacks.map(tallness)) + FOOT);

  const { gutter, narrowest } = graph.processes > 2 ? PACKED : ROOMY;
  let x = MARGIN;
  const columns = stacks.map((events, column): Column => {
    const width = Math.max(narrowest, ...events.map(widthOf));
    const left = x;
    x += width + gutter;
    let y = anchor === "top" ? HEADING : height - FOOT - tallness(events);
    const boxes = events.map((event, row): Box => {
      const box = { event, column, row, x: left, y, width, height: heightOf(event) };
      y += box.height + GAP;
      return box;
    });
    return { x: left, width, boxes };
  });

  const boxes = new Map(columns.flatMap((it) => it.boxes).map((box) => [box.event.id, box]));
  return { width: x - gutter + MARGIN, height, gutter, columns, boxes };
}
