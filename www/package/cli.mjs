#!/usr/bin/env node
// `npx fencepost`: serves the playground that the package carries.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { parsePort, servePlayground } from "../scripts/serve.mjs";
import { Failure, main, root } from "../scripts/shell.mjs";

const usage = `Usage: npx fencepost [--port PORT]

Serves the Fencepost playground on this machine, and prints its address.
The PORT environment variable also chooses the port.

To check files from a script, import { check } from "fencepost".
\`fencepost check\`, \`fences\` and \`litmus\` come with the Rust crate: see the README.`;

/** @param {string[]} args */
function readOptions(args) {
  const options = /** @type {const} */ ({
    port: { type: "string" },
    help: { type: "boolean", short: "h" },
    version: { type: "boolean", short: "V" },
  });
  try {
    return parseArgs({ args, options }).values;
  } catch (error) {
    throw new Failure(`${/** @type {Error} */ (error).message}\n\n${usage}`);
  }
}

await main(import.meta.url, (args) => {
  const { port, help, version } = readOptions(args);
  if (help) return console.log(usage);
  if (version)
    return console.log(JSON.parse(readFileSync(join(root, "package.json"), "utf8")).version);
  return servePlayground(parsePort(port ?? process.env.PORT));
});
