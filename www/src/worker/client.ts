// The worker that holds the search on show.

import { signal } from "@preact/signals";
import { whileBusy } from "../state/busy";
import { warn } from "../state/notice";
import { Connection } from "./connection";

/** How many times the worker has died, and the search with it. */
export const deaths = signal(0);

export function reportDeath(wasReady: boolean): void {
  warn(
    wasReady
      ? "The checker’s worker stopped unexpectedly, so a new one takes over. Your model is untouched."
      : "The checker could not be started. Check your connection, then reload the page.",
  );
}

const connection = new Connection("search", (wasReady) => {
  reportDeath(wasReady);
  deaths.value++;
});

export const ask: Connection["ask"] = (method, ...args) =>
  whileBusy(connection.ask(method, ...args));
