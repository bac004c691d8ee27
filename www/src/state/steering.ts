// Steps that the user or a link chooses, where the search would have chosen others.
//
// Invariant: the timeline's detours, with the search's own steps between them, rebuild the search.
// That is how a new choice is made after Back, since the checker cannot take a step back.

import { ask } from "../worker/client";
import { current, inTurn } from "./session";
import { interrupt, restart, runWhile, select, takeStep } from "./stepping";
import * as store from "./store";

export type Choice = { node: number; instance?: number } | { path: string };

async function take(choice: Choice): Promise<void> {
  const from = store.lastStep.value;
  await takeStep(
    "path" in choice ? ask("reveal", choice.path) : ask("steer", choice.node, choice.instance),
  );
  const to = store.lastStep.value;
  if (to > from) store.timeline.value.detours.push({ choice, from, to });
}

/** Forgets the steps after the one on show. */
async function rewind(): Promise<void> {
  const last = store.cursor.value;
  const { detours, nodes } = store.timeline.value;
  const kept = detours.filter(({ from }) => from < last);
  const cut = kept.find(({ to }) => to > last);
  if (cut) {
    const reached = nodes.findLast(({ step }) => step <= last)?.id ?? 0;
    cut.choice = { path: await current(ask("path", reached)) };
  }
  await restart(store.plain.value);
  for (const { choice, from } of kept) {
    await runWhile(() => true, from);
    await take(choice);
  }
  await runWhile(() => true, last);
}

/** Undoes one transition instance from a node. */
export function steer(node: number, instance: number): Promise<void> {
  interrupt();
  return inTurn(async () => {
    if (store.cursor.value < store.lastStep.value) await rewind();
    const chosen = (await current(ask("instances", node)))[instance];
    await take({ node, instance });
    // The node gets all of its children, and steering goes on from one of the chosen instance's.
    const children = store.timeline.value.nodes[node]?.children ?? [];
    const born = children.filter(({ label }) => label === chosen?.label);
    const next =
      born.find(({ fate }) => fate === "waiting") ??
      born.find(({ fate }) => fate === "cycle") ??
      born[0];
    if (next) select(next.id);
  });
}

/** Handles a waiting node out of turn, as the search would: it meets init, is covered or expands. */
export function handle(node: number): Promise<void> {
  interrupt();
  return inTurn(async () => {
    if (store.cursor.value < store.lastStep.value) await rewind();
    await take({ node });
  });
}

/** A place in a search, as a link holds it. */
export interface Visit {
  plain: boolean;
  /** The selected node's path. */
  node?: string;
  /** How many steps to take first, so that the node has its sender's tree around it. */
  steps?: number;
  /** The sender had the verdict on show, so the search then runs to its end. */
  finished?: boolean;
}

/** Takes the search's own first `steps`, then finds the link's node, making it if need be. */
export async function revisit({ plain, steps = 0, node: path, finished }: Visit): Promise<void> {
  const wanted = interrupt("running");
  await inTurn(async () => {
    if (!plain) await restart(false);
    await runWhile(wanted, steps);
    if (path !== undefined && wanted()) await take({ path });
    if (finished) await runWhile(wanted);
  });
  if (wanted()) interrupt();
}
