// A count of the work under way, which tells when the page has settled.

import { computed, signal } from "@preact/signals";

const unfinished = signal(0);

/** Whether what is on show may still change with no act of the user's. */
export const busy = computed(() => unfinished.value > 0);

export function whileBusy<T>(work: Promise<T>): Promise<T> {
  unfinished.value = unfinished.peek() + 1;
  // The work counts until the next task, by when whatever it leads to has begun.
  return work.finally(() => setTimeout(() => unfinished.value--));
}
