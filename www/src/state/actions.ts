// What a button or a lesson can do to the playground.

import { batch } from "@preact/signals";
import { fileName, type Memory, memory, source } from "./store";

export interface Opening {
  source: string;
  /** A file name, such as `peterson.cub`. */
  name: string;
  memory?: Memory;
}

/** Puts a model in the editor and starts its search afresh. */
export async function loadModel(opening: Opening): Promise<void> {
  batch(() => {
    source.value = opening.source;
    fileName.value = opening.name;
    memory.value = opening.memory ?? memory.value;
  });
}

export async function setMemory(next: Memory): Promise<void> {
  memory.value = next;
}
