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

/** @type {typeof import("./index.d.mts").check} */
export function check(source, options = {}) {
  const { memory = "tso", plain = false, timeout, ...others } = options;
  // A misspelt option would otherwise give a verdict under another memory model than was meant.
  const [unknown] = typeof options === "object" ? Object.keys(others) : [options];
  if (unknown !== undefined) {
    throw new TypeError(`The options are { memory, plain, timeout }, not "${unknown}".`);
  }
  if (!["sc", "tso", "pso"].includes(memory)) {
    throw new TypeError(`memory must be "sc", "tso" or "pso", not "${memory}".`);
  }
  if (timeout !== undefined && !(typeof timeout === "number" && timeout > 0)) {
    throw new TypeError(`timeout must be a positive number of seconds, not ${timeout}.`);
  }
  const bytes = typeof source === "string" ? Buffer.from(source) : source;
  if (!ArrayBuffer.isView(bytes))
    throw new TypeError("source must be a model's text, or its bytes.");
  const result = JSON.parse(wasm.check(wasm.decode(bytes), memory, Boolean(plain), timeout));
  if (result.error) throw new InputError(result.error);
  return result;
}
