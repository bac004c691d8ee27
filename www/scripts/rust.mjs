// Set-up of Rust: a native compiler, one that can build wasm, and wasm-bindgen's tools.
//
// There are two routes to wasm. With rustup, the target is added to the user's toolchain. Where that
// cannot be had, Debian's `rustc-web` compiles the standard library from source. Neither route
// changes the user's default toolchain.

import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { installSystemPackages } from "./setup.mjs";
import { announce, ask, Failure, isExecutable, root, run, which } from "./shell.mjs";

export const wasmTarget = "wasm32-unknown-unknown";
export const targetFolder = resolve(root, process.env.CARGO_TARGET_DIR ?? "target");

const debianPackages = ["rustc-web", "cargo-web", "rust-web-src", "rust-web-clippy", "lld-22"];

/**
 * @typedef {object} WasmToolchain
 * @property {string} cargo
 * @property {string[]} flags For `cargo build` and `cargo test`.
 * @property {NodeJS.ProcessEnv} env
 * @property {string} folder Holds one folder of output for each profile.
 */

/** @param {string} folder */
function putFirstOnPath(folder) {
  process.env.PATH = `${folder}${delimiter}${process.env.PATH}`;
}

/** Makes `cargo` a command that works, and one that installing Debian's does not displace. */
export function setUpCargo() {
  const home = join(process.env.CARGO_HOME ?? join(homedir(), ".cargo"), "bin");
  const cargo = which("cargo") ?? [join(home, "cargo")].find(isExecutable);
  if (!cargo) {
    installSystemPackages(["rustc-web", "cargo-web"], "Rust is missing: see https://rustup.rs.");
  } else if (dirname(cargo) === home || (isDebians(cargo) && isExecutable(join(home, "cargo")))) {
    putFirstOnPath(home);
  }
  if (!which("cc") && process.platform === "linux") {
    installSystemPackages(["gcc", "libc6-dev"], "Rust needs a C compiler, `cc`, as its linker.");
  }
}

export function setUpLinters() {
  setUpCargo();
  if (["clippy", "fmt"].every((tool) => ask("cargo", [tool, "--version"]))) return;
  if (which("rustup")) run("rustup", ["component", "add", "clippy", "rustfmt"]);
  else installSystemPackages(["rust-web-clippy", "rustfmt-web"], "clippy or rustfmt is missing.");
}

/**
 * Where a Debian package put a program, whatever comes first on `PATH`.
 * @param {string} debianPackage
 * @param {string} name
 */
function debianProgram(debianPackage, name) {
  const files = ask("dpkg", ["-L", debianPackage])?.split("\n") ?? [];
  return files.find((file) => file.endsWith(`/bin/${name}`));
}

/** @param {string} cargo */
function isDebians(cargo) {
  return cargo === debianProgram("cargo-web", "cargo");
}

/** @returns {WasmToolchain | undefined} */
function findOwnToolchain() {
  const library = ask("rustc", ["--print", "target-libdir", "--target", wasmTarget]);
  if (!library || !existsSync(library)) return undefined;
  return {
    cargo: "cargo",
    flags: ["--target", wasmTarget, "--target-dir", targetFolder],
    env: {},
    folder: join(targetFolder, wasmTarget),
  };
}

/** @returns {WasmToolchain | undefined} */
function findDebianToolchain() {
  const cargo = debianProgram("cargo-web", "cargo");
  const rustc = debianProgram("rustc-web", "rustc");
  const linker = debianProgram("lld-22", "wasm-ld-22");
  if (!cargo || !rustc || !linker || !ask("dpkg", ["-L", ...debianPackages])) return undefined;
  // In one folder, two compilers would undo each other's caches.
  const folder = join(targetFolder, "debian");
  return {
    cargo,
    flags: ["--target", wasmTarget, "--target-dir", folder, "-Zbuild-std=std,panic_abort"],
    env: {
      // So that this cargo finds its own clippy, and not rustup's.
      PATH: `${dirname(cargo)}${delimiter}${process.env.PATH}`,
      RUSTC: rustc,
      RUSTDOC: debianProgram("rustc-web", "rustdoc"),
      RUSTC_BOOTSTRAP: "1",
      CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER: linker,
    },
    folder: join(folder, wasmTarget),
  };
}

function addRustupTarget() {
  if (!which("rustup")) return undefined;
  announce(`Adding the ${wasmTarget} target with rustup`);
  if (ask("rustup", ["target", "add", wasmTarget]) === undefined) {
    console.error("rustup could not fetch it.");
  }
  return findOwnToolchain();
}

function setUpDebianToolchain() {
  const need = `Rust cannot build for wasm yet: \`rustup target add ${wasmTarget}\` mends that.`;
  if (!findDebianToolchain()) {
    installSystemPackages(debianPackages, need);
  }
  const toolchain = findDebianToolchain();
  if (!toolchain) throw new Failure(need);
  return toolchain;
}

/**
 * `FENCEPOST_TOOLCHAIN=debian` takes Debian's route even where the other is open.
 * @returns {WasmToolchain}
 */
export function setUpWasmToolchain() {
  setUpCargo();
  if (process.env.FENCEPOST_TOOLCHAIN === "debian") return setUpDebianToolchain();
  return findOwnToolchain() ?? findDebianToolchain() ?? addRustupTarget() ?? setUpDebianToolchain();
}

/** The package that wasm-bindgen's tools are built from. */
export const bindgenFolder = join(root, "www", "scripts", "bindgen");

/**
 * Puts one of wasm-bindgen's tools on `PATH`, at the version that the crate links.
 * @param {string} tool
 * @param {string[]} features
 */
function setUpBindgenTool(tool, features) {
  const lock = readFileSync(join(root, "Cargo.lock"), "utf8");
  const version = /name = "wasm-bindgen"\s+version = "(.+)"/.exec(lock)?.[1];
  if (!version) throw new Failure("Cargo.lock does not list wasm-bindgen.");
  const isReady = () => ask(tool, ["--version"])?.split(" ")[1] === version;
  if (isReady()) return;
  const tools = join(root, ".tools");
  putFirstOnPath(join(tools, "bin"));
  if (isReady()) return;
  setUpCargo();
  announce(`Building ${tool} ${version} into .tools, once`);
  const what = ["--path", bindgenFolder, "--locked", "--debug", "--example", tool, ...features];
  const where = ["--root", tools, "--force", "--target-dir", join(targetFolder, "bindgen")];
  run("cargo", ["install", ...what, ...where]);
  if (!isReady()) {
    throw new Failure(`Cargo.lock has wasm-bindgen ${version}: ask for that in ${bindgenFolder}.`);
  }
}

export function setUpWasmBindgen() {
  setUpBindgenTool("wasm-bindgen", []);
}

export function setUpWasmTestRunner() {
  setUpBindgenTool("wasm-bindgen-test-runner", ["--features", "runner"]);
}

/**
 * The setting that adds a flag for wasm to those in `env`. Cargo heeds only the first of these
 * variables that is set, even if it is empty.
 * @param {string} flag
 * @param {NodeJS.ProcessEnv} env
 * @returns {NodeJS.ProcessEnv}
 */
export function withRustFlag(flag, env) {
  const forWasm = "CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS";
  const name = ["CARGO_ENCODED_RUSTFLAGS", "RUSTFLAGS"].find((name) => name in env) ?? forWasm;
  const separator = name === "CARGO_ENCODED_RUSTFLAGS" ? "\x1f" : " ";
  return { [name]: [env[name], flag].filter(Boolean).join(separator) };
}
