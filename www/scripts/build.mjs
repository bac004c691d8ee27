// `npm run build`: writes the static site to www/dist, and holds it to its size budget.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { siteFolder } from "./serve.mjs";
import { announce, Failure, main, runTool } from "./shell.mjs";
import { buildWasm } from "./wasm.mjs";

/** For all of the site's script, style and wasm together, gzipped. */
const budgetBytes = 700_000;

function checkSize() {
  const bytes = readdirSync(siteFolder, { recursive: true, encoding: "utf8" })
    .filter((file) => /\.(js|css|wasm)$/.test(file))
    .map((file) => gzipSync(readFileSync(join(siteFolder, file))).length)
    .reduce((sum, size) => sum + size, 0);
  const report = `Script, style and wasm come to ${Math.ceil(bytes / 1000)} kB gzipped`;
  if (bytes > budgetBytes)
    throw new Failure(`${report}, over the ${budgetBytes / 1000} kB budget.`);
  console.error(`${report}, of a budget of ${budgetBytes / 1000} kB.`);
}

/** @param {{ release?: boolean }} [options] Without `release`, quick and over budget. */
export function build({ release = true } = {}) {
  buildWasm({ release });
  announce("Building the page");
  runTool("vite", ["build", "www", "--logLevel", "warn"]);
  if (release) checkSize();
}

await main(import.meta.url, (args) => build({ release: !args.includes("--quick") }));
