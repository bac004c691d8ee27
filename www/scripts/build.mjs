// `npm run build`: writes the static site to www/dist.

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { crateLicences } from "./licences.mjs";
import { siteFolder } from "./serve.mjs";
import { announce, main, runTool } from "./shell.mjs";
import { buildWasm } from "./wasm.mjs";

/** All of the site's script, style and wasm, gzipped, in kB. A test holds it to its budget. */
export function siteSize() {
  const bytes = readdirSync(siteFolder, { recursive: true, encoding: "utf8" })
    .filter((file) => /\.(js|css|wasm)$/.test(file))
    .map((file) => gzipSync(readFileSync(join(siteFolder, file))).length)
    .reduce((sum, size) => sum + size, 0);
  return Math.ceil(bytes / 1000);
}

/** @param {{ release?: boolean }} [options] Without `release`, quick and over budget. */
export function build({ release = true } = {}) {
  buildWasm({ release });
  announce("Building the page");
  runTool("vite", ["build", "www", "--logLevel", "warn"]);
  writeFileSync(join(siteFolder, "licences", "crates.md"), crateLicences());
  console.error(`www/dist has ${siteSize()} kB of gzipped script, style and wasm.`);
}

await main(import.meta.url, (args) => build({ release: !args.includes("--quick") }));
