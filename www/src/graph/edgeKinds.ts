// What each kind of edge is called, and which of them the reader has switched off.

import { signal } from "@preact/signals";
import type { EdgeKind, GraphEdge } from "../../wasm/fencepost";

export const EDGE_KINDS: Record<EdgeKind, { label: string; meaning: string }> = {
  rf: { label: "rf", meaning: "reads-from: the read takes its value from the write" },
  co: { label: "co", meaning: "coherence: the order in which writes to a cell reach memory" },
  fr: { label: "fr", meaning: "from-read: the read comes before a write that it does not see" },
  fence: { label: "fence", meaning: "a fence makes the write reach memory first" },
  ppo: { label: "ppo", meaning: "preserved program order: an order that the memory model keeps" },
  equal: { label: "at once", meaning: "ghb-equal: both events happen at one instant" },
  rfi: { label: "rfi", meaning: "a read of one's own write, which orders nothing" },
  unordered: { label: "no order", meaning: "program order that the memory model does not keep" },
  po: { label: "po", meaning: "program order: the order of a thread's code" },
  rmw: { label: "rmw", meaning: "the read and the write of one update" },
  addr: { label: "addr", meaning: "the address is computed from what was read" },
  data: { label: "data", meaning: "the value is computed from what was read" },
  ctrl: { label: "ctrl", meaning: "it follows a branch on what was read" },
  sw: { label: "sw", meaning: "synchronises with: an acquire reads what a release wrote" },
  hb: { label: "hb", meaning: "happens before" },
  race: { label: "race", meaning: "nothing orders the two accesses" },
  other: { label: "other", meaning: "another relation of the axioms" },
};

/** These are off until they are asked for, but for where a cycle passes along one. */
export const ON_REQUEST: readonly EdgeKind[] = ["addr", "data", "ctrl", "sw", "hb"];

export const hiddenKinds = signal(ON_REQUEST);

export const eventTopic = (id: number): string => `e${id}`;
export const edgeTopic = ({ from, to }: GraphEdge): string => `e${from}>e${to}`;
