// What the set-up promises on machines unlike the one that it is tested on.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { bindgenFolder, withRustFlag } from "../../www/scripts/rust.mjs";
import { root, windowsCommandLine } from "../../www/scripts/shell.mjs";

const read = (...path) => readFileSync(join(...path), "utf8");

test("the locked tools have the version of wasm-bindgen that the checker links", () => {
  const version = (folder) =>
    /name = "wasm-bindgen-shared"\s+version = "(.+)"/.exec(read(folder, "Cargo.lock"))[1];
  assert.equal(version(bindgenFolder), version(root));
});

test("the package admits the versions of Node that Vite does", () => {
  const { packages } = JSON.parse(read(root, "package-lock.json"));
  const { engines } = JSON.parse(read(root, "package.json"));
  assert.equal(engines.node, packages["node_modules/vite"].engines.node);
});

test("a flag for wasm joins the user's flags, in the variable that Cargo heeds", () => {
  const forWasm = "CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS";
  assert.deepEqual(withRustFlag("-b", {}), { [forWasm]: "-b" });
  assert.deepEqual(withRustFlag("-b", { [forWasm]: "-a" }), { [forWasm]: "-a -b" });
  assert.deepEqual(withRustFlag("-b", { RUSTFLAGS: "" }), { RUSTFLAGS: "-b" });
  assert.deepEqual(withRustFlag("-b", { RUSTFLAGS: "-a" }), { RUSTFLAGS: "-a -b" });
  assert.deepEqual(withRustFlag("-b", { RUSTFLAGS: "-c", CARGO_ENCODED_RUSTFLAGS: "-a" }), {
    CARGO_ENCODED_RUSTFLAGS: "-a\x1f-b",
  });
});

test("on Windows a path with a space or an ampersand stays one argument", () => {
  assert.equal(
    windowsCommandLine(["npm", "--", "C:\\My Files\\a.wasm", "C:\\R&D\\", ""]),
    'npm -- "C:\\My Files\\a.wasm" "C:\\R&D\\\\" ""',
  );
});
