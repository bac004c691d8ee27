// Running other programs. A failure is a `Failure`, which `main` prints without a stack trace.

import { spawnSync } from "node:child_process";
import { accessSync, constants, realpathSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

/** The top of the checkout. */
export const root = resolve(fileURLToPath(new URL("../..", import.meta.url)));

/** @typedef {{ cwd?: string, env?: NodeJS.ProcessEnv }} Context `env` adds to the environment. */

/** Something that the user can mend, as opposed to a bug in these scripts. */
export class Failure extends Error {}

/**
 * Scripts talk on standard error, since `npm pack` prints its result on standard output.
 * @param {string} message
 */
export function announce(message) {
  console.error(`\n==> ${message}`);
}

/**
 * A command line for Windows' shell, which Node hands over as it is.
 * @param {string[]} words None holds a `"`, as no path on Windows does.
 */
export function windowsCommandLine(words) {
  // Backslashes before the closing quote are doubled, or they would escape it.
  const quoted = (/** @type {string} */ word) => `"${word.replace(/\\+$/, "$&$&")}"`;
  return words.map((word) => (/^[\w./:\\-]+$/.test(word) ? word : quoted(word))).join(" ");
}

/**
 * @param {string} command
 * @param {string[]} args
 * @param {Context} context
 * @param {import("node:child_process").StdioOptions} stdio
 */
function spawn(command, args, { cwd = root, env }, stdio) {
  // On Windows npm is a batch file, which only a shell can start.
  const shell = process.platform === "win32" && command === "npm";
  return spawnSync(shell ? windowsCommandLine([command, ...args]) : command, shell ? [] : args, {
    cwd,
    env: { ...process.env, ...env },
    stdio,
    encoding: "utf8",
    maxBuffer: 1 << 28,
    shell,
  });
}

/**
 * Runs a program in view of the user, and throws unless it succeeds.
 * @param {string} command
 * @param {string[]} args
 * @param {Context} [context]
 */
export function run(command, args, context = {}) {
  const { status, signal, error } = spawn(command, args, context, ["inherit", 2, 2]);
  if (status !== 0) {
    const why = error?.message ?? signal ?? `exit code ${status}`;
    throw new Failure(`\`${[command, ...args].join(" ")}\` failed (${why}).`);
  }
}

/**
 * What a program prints, or `undefined` if it is missing or fails.
 * @param {string} command
 * @param {string[]} args
 * @param {Context} [context]
 * @returns {string | undefined}
 */
export function ask(command, args, context = {}) {
  const { status, stdout } = spawn(command, args, context, "pipe");
  return status === 0 ? stdout.trim() : undefined;
}

/**
 * Runs a program that one of our npm dependencies provides.
 * @param {string} name
 * @param {string[]} args
 * @param {Context} [context]
 */
export function runTool(name, args, context) {
  run("npm", ["exec", "--no", "--", name, ...args], context);
}

/**
 * The full path of the first of these programs that is on `PATH`.
 * @param {string[]} names
 * @returns {string | undefined}
 */
export function which(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  const suffix = process.platform === "win32" ? ".exe" : "";
  return names
    .flatMap((name) => folders.map((folder) => join(folder, name + suffix)))
    .find(isExecutable);
}

/** @param {string} path */
export function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/**
 * Runs `body` if the module at `url` is the script that Node was started with.
 * @param {string} url
 * @param {(args: string[]) => unknown} body
 */
export async function main(url, body) {
  const [, script, ...args] = process.argv;
  if (!script || realpathSync(script) !== fileURLToPath(url)) return;
  try {
    await body(args);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    console.error(`\nerror: ${error.message}`);
    process.exitCode = 1;
  }
}
