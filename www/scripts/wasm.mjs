// `npm run wasm`: builds the checker into www/wasm, with its JavaScript glue and TypeScript types.
// The build is quick and keeps debug assertions; with `--release` it is the one that ships.

import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  setUpWasmBindgen,
  setUpWasmTestRunner,
  setUpWasmToolchain,
  targetFolder,
  withRustFlag,
} from "./rust.mjs";
import { chromiumFlags, setUpBrowser, setUpNodeModules, unlessFresh } from "./setup.mjs";
import { announce, main, root, run, runTool } from "./shell.mjs";

export const wasmFolder = join(root, "www", "wasm");

/** As much as a native main thread has, so that the same nesting limits are safe in both. */
const stackBytes = 8 << 20;

/**
 * Runs a cargo command on the library, for wasm and without the command line's dependencies.
 * @param {string} command
 * @param {string[]} args
 * @param {NodeJS.ProcessEnv} [env]
 * @returns {string} The folder that holds each profile's output.
 */
export function cargoForWasm(command, args, env) {
  const toolchain = setUpWasmToolchain();
  const library = ["--package", "fencepost", "--lib", "--no-default-features"];
  run(toolchain.cargo, [command, ...library, ...toolchain.flags, ...args], {
    env: {
      ...toolchain.env,
      ...withRustFlag(`-Clink-arg=-zstack-size=${stackBytes}`, process.env),
      ...env,
    },
  });
  return toolchain.folder;
}

/** @param {{ release: boolean }} options */
export function buildWasm({ release }) {
  setUpNodeModules();
  setUpWasmBindgen();
  announce("Building the checker for wasm");
  const profile = release ? ["--profile", "web"] : [];
  const folder = cargoForWasm("rustc", ["--crate-type", "cdylib", ...profile]);
  const built = join(folder, release ? "web" : "debug", "fencepost.wasm");
  const stamp = join(wasmFolder, ".fencepost");
  unlessFresh(stamp, readFileSync(built), () => {
    rmSync(stamp, { force: true });
    const strip = release ? ["--remove-producers-section"] : [];
    run("wasm-bindgen", [built, "--target", "web", "--out-dir", wasmFolder, ...strip]);
    const module = join(wasmFolder, "fencepost_bg.wasm");
    // In the order of their names, the instances of one generic function are close enough for gzip.
    // Inlining them into their callers would scatter them again, and the other passes make
    // like code differ. A second round finds a little more.
    // Low memory is the far end of the stack, which only an overflow reaches.
    const skipped = ["inlining-optimizing", "code-folding", "local-cse", "ssa-nomerge"];
    const passes = [
      "--low-memory-unused",
      "-Os",
      "-Os",
      ...skipped.map((pass) => `--skip-pass=${pass}`),
      "--reorder-functions-by-name",
    ];
    if (release) runTool("wasm-opt", [...passes, "--strip-debug", module, "--output", module]);
  });
}

/**
 * Runs the boundary's tests under wasm-bindgen-test, in headless Chromium.
 * @param {string[]} args For `cargo test`.
 */
export function testWasm(args) {
  setUpWasmTestRunner();
  const { chromium, chromedriver } = setUpBrowser();
  const webdriver = join(targetFolder, "webdriver.json");
  mkdirSync(targetFolder, { recursive: true });
  const capabilities = { "goog:chromeOptions": { binary: chromium, args: chromiumFlags } };
  writeFileSync(webdriver, JSON.stringify(capabilities));
  cargoForWasm("test", args, {
    CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUNNER: "wasm-bindgen-test-runner",
    CHROMEDRIVER: chromedriver,
    WASM_BINDGEN_TEST_WEBDRIVER_JSON: webdriver,
    WASM_BINDGEN_TEST_TIMEOUT: "300",
  });
}

await main(import.meta.url, (args) => buildWasm({ release: args.includes("--release") }));
