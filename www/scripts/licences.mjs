// The licences of the Rust crates that are compiled into the wasm. Vite sees only scripts.

import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setUpWasmToolchain, wasmTarget } from "./rust.mjs";
import { ask, Failure } from "./shell.mjs";

/** @typedef {{ name: string, version: string, license: string, manifest_path: string }} Crate */

/**
 * The library's dependencies for wasm, without those that run only at build time.
 * @returns {Crate[]}
 */
function linkedCrates() {
  const { cargo, env } = setUpWasmToolchain();
  /** @param {string[]} args */
  const askCargo = (...args) => {
    const answer = ask(cargo, [...args, "--no-default-features"], { env });
    if (answer === undefined) throw new Failure(`\`cargo ${args.join(" ")}\` failed.`);
    return answer;
  };
  const edges = ["--edges", "normal,no-proc-macro", "--prefix", "none"];
  const tree = askCargo("tree", "--package", "fencepost", "--target", wasmTarget, ...edges);
  const [, ...linked] = tree.split("\n").map((line) => line.split(" ", 2).join(" "));
  /** @type {{ packages: Crate[] }} */
  const { packages } = JSON.parse(
    askCargo("metadata", "--format-version", "1", "--filter-platform", wasmTarget),
  );
  return packages.filter(({ name, version }) => linked.includes(`${name} v${version}`));
}

/** Markdown: each crate, with the licence files that it ships. */
export function crateLicences() {
  const sections = linkedCrates().flatMap(({ name, version, license, manifest_path }) => {
    const folder = dirname(manifest_path);
    const texts = readdirSync(folder, { withFileTypes: true })
      .filter((file) => file.isFile() && /^(licen[cs]e|copying|notice)/i.test(file.name))
      .map((file) => readFileSync(join(folder, file.name), "utf8").trimEnd());
    return [`## ${name} ${version} (${license})`, ...texts];
  });
  const opening = "The checker holds Rust's standard library (MIT OR Apache-2.0) and these crates.";
  return `${["# Licences", opening, ...sections].join("\n\n")}\n`;
}
