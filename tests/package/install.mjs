// `npm run test:install`: installs Fencepost outside the checkout in each of the four ways, and uses
// it there. The installs from git take the last commit. Name some of the ways to try only those.

import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { setUpCargo, setUpWasmBindgen, targetFolder } from "../../www/scripts/rust.mjs";
import { setUpNodeModules } from "../../www/scripts/setup.mjs";
import { announce, Failure, main, root, run } from "../../www/scripts/shell.mjs";

const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const gitUrl = pathToFileURL(root).href;
const example = (name) => join(root, "examples", name);

/** An environment in which Rust's commands all fail. */
function withoutRust(folder) {
  const bin = join(folder, "no-rust");
  mkdirSync(bin);
  for (const name of ["cargo", "rustc", "rustup", "wasm-bindgen"]) {
    writeFileSync(join(bin, name), "#!/bin/sh\nexit 127\n", { mode: 0o755 });
  }
  return { PATH: `${bin}${delimiter}${process.env.PATH}` };
}

async function expectPlayground(cwd, env) {
  const options = { cwd, env: { ...process.env, ...env, PORT: "0" }, detached: true };
  const server = spawn("npx", ["--no", "fencepost"], { ...options, stdio: ["ignore", "pipe", 2] });
  try {
    const [line] = await once(server.stdout, "data", { signal: AbortSignal.timeout(60_000) });
    const [url] = /http:\S+/.exec(line);
    assert.match(await (await fetch(url)).text(), /<title>Fencepost/);
    const [wasm] = /assets\/[\w-]+\.wasm/.exec(await (await fetch(`${url}sw.js`)).text());
    assert.equal((await fetch(url + wasm)).headers.get("content-type"), "application/wasm");
  } finally {
    process.kill(-server.pid);
  }
}

async function useFromNpm(cwd, specifier, env) {
  writeFileSync(join(cwd, "package.json"), '{ "private": true, "type": "module" }');
  run("npm", ["install", specifier], { cwd, env });
  cpSync(new URL("marking.mts", import.meta.url), join(cwd, "marking.mts"));
  const types = ["--typeRoots", join(root, "node_modules", "@types"), "--types", "node"];
  const tsc = join(root, "node_modules", ".bin", "tsc");
  run(tsc, ["marking.mts", "--strict", "--module", "nodenext", ...types], { cwd });
  run("node", ["marking.mjs", example("peterson.cub")], { cwd, env });
  await expectPlayground(cwd, env);
}

function useFromCargo(cwd, source) {
  run("cargo", ["install", ...source, "--locked", "--root", cwd], { cwd });
  const fencepost = (...args) => spawnSync(join(cwd, "bin", "fencepost"), args, { cwd });
  assert.equal(fencepost("check", example("naive-mutex-fenced.cub")).status, 0);
  assert.equal(fencepost("check", example("naive-mutex.cub")).status, 1);
  assert.match(
    String(fencepost("litmus", example("sb.litmus")).stdout),
    /Observation SB Sometimes/,
  );
}

const ways = {
  "npm-pack"(folder) {
    run("npm", ["pack", "--pack-destination", folder]);
    return useFromNpm(folder, `./fencepost-${version}.tgz`, withoutRust(folder));
  },
  "npm-git"(folder) {
    // Spares the fresh clone a build of the same tool.
    setUpWasmBindgen();
    return useFromNpm(folder, `git+${gitUrl}`);
  },
  "cargo-package"(folder) {
    run("cargo", ["package", "--package", "fencepost", "--no-verify", "--allow-dirty"]);
    run("tar", ["-xzf", join(targetFolder, "package", `fencepost-${version}.crate`), "-C", folder]);
    useFromCargo(folder, ["--path", `fencepost-${version}`]);
  },
  "cargo-git": (folder) => useFromCargo(folder, ["--git", gitUrl, "fencepost"]),
};

await main(import.meta.url, async (names) => {
  setUpNodeModules();
  setUpCargo();
  for (const name of names.length > 0 ? names : Object.keys(ways)) {
    if (!ways[name]) throw new Failure(`The ways are ${Object.keys(ways).join(", ")}.`);
    const folder = mkdtempSync(join(tmpdir(), `fencepost-${name}-`));
    try {
      await ways[name](folder);
      announce(`${name} works`);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
});
