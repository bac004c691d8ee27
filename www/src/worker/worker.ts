// A worker's entry: loads the checker, then answers the page's questions in order.

import init from "../../wasm/fencepost";
import { checker } from "./checker";
import type { Question, Reply } from "./protocol";

function reply(message: Reply): void {
  postMessage(message);
}

function holdLock(): Promise<string | undefined> {
  const name = `fencepost-worker-${Math.random()}`;
  return new Promise((resolve) => {
    if (!navigator.locks) return resolve(undefined);
    const forever = (): Promise<never> => new Promise(() => resolve(name));
    navigator.locks.request(name, forever).catch(() => resolve(undefined));
  });
}

const ready = Promise.all([holdLock(), init()]).then(
  ([lock]) => reply({ kind: "ready", lock }),
  () => reply({ kind: "crash" }),
);

addEventListener("message", async ({ data: { id, method, args } }: MessageEvent<Question>) => {
  await ready;
  try {
    reply({ kind: "answer", id, value: Reflect.apply(checker[method], checker, args) });
  } catch (error) {
    // The checker refuses with a plain Error. A trap or a full stack throws one of its subclasses.
    const refused = error instanceof Error && error.name === "Error";
    reply(refused ? { kind: "refusal", id, message: error.message } : { kind: "crash" });
  }
});
