// Which forbidden candidate to show first.

import type { Candidate, Derivation } from "../../wasm/fencepost";

/** The edges that an edge comes down to. A release and its acquire stay one. */
export function baseEdges(edge: Derivation): Derivation[] {
  return edge.parts.length === 0 || edge.relation === "sw" ? [edge] : edge.parts.flatMap(baseEdges);
}

function spansCells({ cycle, graph }: Candidate): boolean {
  const ids = cycle.flatMap(baseEdges).map(({ from }) => from);
  const events = graph.events.filter(({ id }) => ids.includes(id));
  return new Set(events.flatMap(({ accesses }) => accesses.map(({ cell }) => cell))).size > 1;
}

/** A cycle on one cell is there whatever the orders and fences. One across cells shows what they do. */
export function tellingFirst(candidates: Candidate[]): Candidate[] {
  return [...candidates.filter(spansCells), ...candidates.filter((it) => !spansCells(it))];
}
