// Which forbidden candidate to show first.

import type { Candidate, Derivation, GraphAccess } from "../../wasm/fencepost";

/** Axioms see a critical section as a read and a write of a hidden variable of this name. */
export const isSection = ({ cell }: GraphAccess): boolean => cell === "critical";

/** The edges that an edge comes down to. A release and its acquire stay one. */
export function baseEdges(edge: Derivation): Derivation[] {
  return edge.parts.length === 0 || edge.relation === "sw" ? [edge] : edge.parts.flatMap(baseEdges);
}

/** A cycle on one cell is there whatever the fences and orders. One through them shows their work. */
function interest({ cycle, graph }: Candidate): number {
  const edges = cycle.flatMap(baseEdges);
  const events = graph.events.filter(({ id }) => edges.some(({ from }) => from === id));
  const cells = new Set(events.flatMap(({ accesses }) => accesses.map(({ cell }) => cell)));
  if (cells.size < 2) return 0;
  const isOrdered =
    events.some(({ kind }) => kind === "fence") || edges.some(({ relation }) => relation === "sw");
  return isOrdered ? 2 : 1;
}

export function tellingFirst(candidates: Candidate[]): Candidate[] {
  return candidates.toSorted((a, b) => interest(b) - interest(a));
}
