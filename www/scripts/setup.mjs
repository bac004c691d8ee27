// Set-up, apart from Rust's (rust.mjs): npm packages, system packages and the browsers.
//
// Each function looks before it installs, so calling it again costs next to nothing.

import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { announce, Failure, isExecutable, root, run, which } from "./shell.mjs";

const isRoot = process.getuid?.() === 0;

/**
 * Calls `make` unless `stamp` records that it last succeeded on the same input.
 * @param {string} stamp A file beside what `make` writes, so that both are deleted together.
 * @param {Buffer} input
 * @param {() => void} make
 */
export function unlessFresh(stamp, input, make) {
  const digest = createHash("sha256").update(input).digest("hex");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === digest) return;
  make();
  writeFileSync(stamp, digest);
}

export function setUpNodeModules() {
  const modules = join(root, "node_modules");
  unlessFresh(join(modules, ".fencepost"), readFileSync(join(root, "package-lock.json")), () => {
    announce("Installing npm packages");
    const install = existsSync(modules) ? ["install", "--no-save"] : ["ci"];
    // A surrounding `npm pack --dry-run` or `npm install --global` hands its flags down to us.
    const flags = ["--include=dev", "--ignore-scripts", "--dry-run=false", "--global=false"];
    run("npm", [...install, ...flags]);
  });
}

/**
 * Installs Debian packages as root. Anyone else is told the command.
 * @param {string[]} packages
 * @param {string} need What is missing, as a sentence, with what to do on other systems.
 */
export function installSystemPackages(packages, need) {
  if (!which("apt-get")) throw new Failure(need);
  if (!isRoot) {
    const command = `sudo apt-get update && sudo apt-get install ${packages.join(" ")}`;
    throw new Failure(`${need}\nOn Debian, run this and try again:\n\n    ${command}`);
  }
  announce(`Installing ${packages.join(", ")}`);
  const context = { env: { DEBIAN_FRONTEND: "noninteractive" } };
  run("apt-get", ["update"], context);
  // Debian's Rust packages conflict with each other: stop rather than remove one of the user's.
  const flags = ["--yes", "--no-remove", "--no-install-recommends"];
  run("apt-get", ["install", ...flags, ...packages], context);
}

/** z3 checks the certificates. The product does not need it. */
export function setUpZ3() {
  const need = "The tests need z3 on PATH. `pip install z3-solver` is one way to get it.";
  if (!which("z3")) installSystemPackages(["z3"], need);
}

/** What Chromium needs to run headless, with no traffic of its own. */
export const chromiumFlags = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  ...(isRoot ? ["--no-sandbox"] : []),
];

/** @returns {string | undefined} */
export function findChromium() {
  const names = ["chromium", "google-chrome", "google-chrome-stable", "chromium-browser"];
  const onMac = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";
  return process.env.CHROMIUM ?? which(...names) ?? [onMac].find(isExecutable);
}

/** @returns {string | undefined} */
export function findFirefox() {
  const onMac = "/Applications/Firefox.app/Contents/MacOS/firefox";
  return process.env.FIREFOX ?? which("firefox-esr", "firefox") ?? [onMac].find(isExecutable);
}

export function setUpFirefox() {
  const need = "The browser tests need Firefox, on PATH or named by FIREFOX.";
  if (!findFirefox()) installSystemPackages(["firefox-esr"], need);
  if (!findFirefox()) throw new Failure(need);
}

function findBrowser() {
  const chromium = findChromium();
  const chromedriver = process.env.CHROMEDRIVER ?? which("chromedriver");
  return chromium && chromedriver ? { chromium, chromedriver } : undefined;
}

/** @returns {{ chromium: string, chromedriver: string }} Full paths. */
export function setUpBrowser() {
  const need =
    "The browser tests need Chromium and ChromeDriver, on PATH or named by CHROMIUM and CHROMEDRIVER.";
  if (!findBrowser()) installSystemPackages(["chromium", "chromium-driver"], need);
  const browser = findBrowser();
  if (!browser) throw new Failure(need);
  return browser;
}
