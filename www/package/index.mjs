// The checker for Node: the same wasm module that the page runs. index.d.mts documents it.

import { readFileSync } from "node:fs";
import * as wasm from "../wasm/fencepost.js";

wasm.initSync({ module: readFileSync(new URL("../wasm/fencepost_bg.wasm", import.meta.url)) });

export class InputError extends Error {
  /** @param {{ message: string, line: number, column: number }} problem */
  constructor({ message, line, column }) {
    super(message);
    this.name = "InputError";
    this.line = line;
    this.column = column;
  }
}

/** @param {string} name @param {number | undefined} bound @param {number} most */
function checkBound(name, bound, most) {
  if (bound !== undefined && !(Number.isInteger(bound) && bound >= 1 && bound <= most)) {
    throw new TypeError(`${name} must be a whole number from 1 to ${most}, not ${bound}.`);
  }
}

/**
 * @param {string | Uint8Array} source
 * @param {import("./index.d.mts").JudgeOptions} options
 */
export function check(source, options = {}) {
  const { memory, plain = false, timeout, cat, threads, laps, ...others } = options;
  // A misspelt option would otherwise give a verdict under another memory model than was meant.
  const [unknown] = typeof options === "object" ? Object.keys(others) : [options];
  if (unknown !== undefined) {
    throw new TypeError(
      `The options are { memory, plain, timeout, cat, threads, laps }, not "${unknown}".`,
    );
  }
  if (memory !== undefined && !["sc", "tso", "pso", "arm", "c11"].includes(memory)) {
    throw new TypeError(`memory must be "sc", "tso", "pso", "arm" or "c11", not "${memory}".`);
  }
  if (cat !== undefined && typeof cat !== "string") {
    throw new TypeError("cat must be the text of a .cat file.");
  }
  checkBound("threads", threads, 32);
  checkBound("laps", laps, 64);
  if (timeout !== undefined && !(typeof timeout === "number" && timeout > 0)) {
    throw new TypeError(`timeout must be a positive number of seconds, not ${timeout}.`);
  }
  const bytes = typeof source === "string" ? Buffer.from(source) : source;
  if (!ArrayBuffer.isView(bytes))
    throw new TypeError("source must be a model's text, or its bytes.");
  const result = JSON.parse(
    wasm.check(wasm.decode(bytes), memory, Boolean(plain), timeout, cat, threads, laps),
  );
  if (result.error) throw new InputError(result.error);
  return result;
}
