// Measures whole processes: our command line, and Cubicle's.

import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { setUpCargo, targetFolder } from "../../www/scripts/rust.mjs";
import { installSystemPackages } from "../../www/scripts/setup.mjs";
import { announce, Failure, isExecutable, run } from "../../www/scripts/shell.mjs";

const time = "/usr/bin/time";

/** The path of the command line to measure: the one that is `given`, or else a new release build. */
export function buildNative(given) {
  if (!isExecutable(time)) installSystemPackages(["time"], "Peak memory is read with `time`.");
  if (given) return given;
  setUpCargo();
  announce("Building the command line");
  run("cargo", ["build", "--release"]);
  return join(targetFolder, "release", "fencepost");
}

export function timed(command, args, options) {
  const start = performance.now();
  const result = spawnSync(command, args, { encoding: "utf8", maxBuffer: 1 << 28, ...options });
  return { ...result, ms: performance.now() - start };
}

/** The first run gives the verdict and the memory. A short one is then timed as the best of five. */
export function measureNative(binary, { name, source, memory, plain }, timeout) {
  if (!isExecutable(binary)) throw new Failure(`${binary} is not a program.`);
  const args = ["check", "-", "--json", "--memory", memory, "--timeout", `${timeout}`];
  if (plain) args.push("--plain");
  const isMac = process.platform === "darwin";
  const format = isMac ? ["-l"] : ["-f", "%M maximum resident"];
  const first = timed(time, [...format, binary, ...args], { input: source });
  const { verdict, nodes, safe_up_to: safeUpTo } = JSON.parse(first.stdout || "{}");
  if (!verdict) throw new Failure(`${name}: ${first.stdout}${first.stderr}`);
  const peak = Number(/(\d+)\s+maximum resident/.exec(first.stderr)?.[1]);
  const again = () => timed(binary, args, { input: source }).ms;
  const ms = first.ms < 500 ? Math.min(...Array.from({ length: 5 }, again)) : first.ms;
  return { verdict, nodes, safeUpTo, ms, megabytes: peak / (isMac ? 1 << 20 : 1 << 10) };
}

/** In the words of the corpus's own last column: seconds, `>N` or `fails`. */
export function measureCubicle(cubicle, { path, peerFlags }, timeout) {
  if (!isExecutable(cubicle)) throw new Failure(`${cubicle} is not a program.`);
  const runs = peerFlags.map((flags) =>
    timed(cubicle, [...flags, path], { timeout: 1000 * timeout, killSignal: "SIGKILL" }),
  );
  const answered = runs.filter(({ stdout }) => /\b(UN)?SAFE\b/.test(stdout));
  if (answered.length > 0) return (Math.min(...answered.map(({ ms }) => ms)) / 1000).toFixed(2);
  return runs.some(({ error }) => error?.code === "ETIMEDOUT") ? `>${timeout}` : "fails";
}
