// `npm run bench`: time, nodes and peak memory for each model, native and as wasm in Chromium, as
// Markdown tables. docs/performance.md gives the method.

import { parseArgs } from "node:util";
import { build } from "../../www/scripts/build.mjs";
import { setUpBrowser } from "../../www/scripts/setup.mjs";
import { announce, Failure, main } from "../../www/scripts/shell.mjs";
import { measureLitmus } from "./axioms.mjs";
import { measureCertificates } from "./certificates.mjs";
import { buildNative, measureCubicle, measureNative } from "./native.mjs";
import { caseStudies, suites } from "./suites.mjs";
import { allowedSeconds, judge } from "./targets.mjs";

const usage = `npm run bench -- [--only WORD] [--native] [--timeout SECONDS]
  [--binary BINARY] [--before BINARY] [--cubicle BINARY]`;

/** @param {number | undefined} number */
const figure = (number) =>
  number === undefined ? "" : number.toLocaleString("en", { maximumSignificantDigits: 2 });

/** @param {number[]} ratios */
const geometricMean = (ratios) =>
  Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);

/** @param {(string | number)[]} cells */
const printRow = (cells) => console.log(`| ${cells.join(" | ")} |`);

/** A run counts as slower than an earlier build's beyond this factor, and this many ms more. */
const SLOWER = 1.5;
const GRACE_MS = 5;

/** Prints one table. With no `browser`, it has only the native figures. */
async function runSuite(suite, browser, { binary, before, timeout, cubicle }) {
  const peerHeading = cubicle ? "Cubicle, side by side (s)" : "Recorded baseline (s)";
  const headings = ["Model", "Verdict", "Nodes", "Native (ms)", "MB"];
  if (browser) headings.push("wasm (ms)", "MB");
  if (suite.hasPeer) headings.push(peerHeading, "Times faster");
  if (suite.hasTargets) headings.push("Target (ms)", "Met");
  const comparesBuilds = before && !suite.hasTargets;
  if (comparesBuilds) headings.push("Before (ms)");
  console.log(`\n### ${suite.title}\n`);
  printRow(headings);
  printRow(headings.map((_, column) => (column < 2 ? "---" : "--:")));
  const [gains, slowdowns, missed] = [[], [], []];
  for (const job of suite.jobs) {
    const seconds = allowedSeconds(job, timeout);
    const native = measureNative(binary, job, seconds);
    const decided = native.verdict !== "unknown";
    if (decided && native.verdict !== (job.target?.verdict ?? native.verdict)) {
      throw new Failure(`${job.name}: the verdict is ${native.verdict}, which is wrong.`);
    }
    const wasm = decided ? await browser?.measure(job, 3 * seconds) : undefined;
    if (wasm && (wasm.verdict !== native.verdict || wasm.nodes !== native.nodes)) {
      throw new Failure(`${job.name}: wasm and native differ in their verdict or their nodes.`);
    }
    const verdict = native.safeUpTo ? `safe up to ${native.safeUpTo}` : native.verdict;
    const row = [job.name, verdict, native.nodes.toLocaleString("en")];
    row.push(figure(native.ms), figure(native.megabytes));
    if (browser) row.push(figure(wasm?.ms), figure(wasm?.megabytes));
    if (suite.hasPeer) {
      const peer = cubicle ? measureCubicle(cubicle, job, timeout) : job.baseline;
      const gain = decided ? (1000 * Number(peer)) / native.ms : Number.NaN;
      row.push(peer, Number.isNaN(gain) ? "" : figure(gain));
      if (decided && Number(peer) >= 1) gains.push(gain);
    }
    if (suite.hasTargets) {
      const time = (source) => measureNative(binary, { ...job, source }, seconds).ms;
      const { allowed, isMet } = judge(job, (job.target.isForTheBrowser && wasm) || native, time);
      row.push(figure(allowed), isMet ? "yes" : "**no**");
      if (!isMet) missed.push(job.name);
    }
    if (comparesBuilds) {
      const old = measureNative(before, job, seconds);
      const isSlower = !decided || native.ms > SLOWER * old.ms + GRACE_MS;
      row.push(old.verdict === "unknown" ? "" : figure(old.ms));
      if (old.verdict !== "unknown" && isSlower) missed.push(`${job.name} (slower than before)`);
    }
    // Below this, starting the process is too much of the native figure.
    if (wasm && native.ms >= 20) slowdowns.push(wasm.ms / native.ms);
    printRow(row);
  }
  if (gains.length > 0) {
    const mean = figure(geometricMean(gains));
    console.log(`\nWhere the peer takes 1 s or more: ${mean} times faster (geometric mean).`);
  }
  if (slowdowns.length > 0) {
    const [mean, worst] = [geometricMean(slowdowns), Math.max(...slowdowns)].map(figure);
    console.log(`\nFrom 20 ms up, wasm takes ${mean} times native (at worst ${worst}).`);
  }
  if (missed.length > 0) console.log(`\nMissed: ${missed.join("; ")}.`);
}

await main(import.meta.url, async (args) => {
  const options = {
    only: { type: "string", default: "" },
    timeout: { type: "string", default: "60" },
    native: { type: "boolean" },
    binary: { type: "string" },
    before: { type: "string" },
    cubicle: { type: "string" },
  };
  let values;
  try {
    ({ values } = parseArgs({ args, options }));
  } catch (error) {
    throw new Failure(`${error.message}\nUsage: ${usage}`);
  }
  const timeout = Number(values.timeout);
  if (!(timeout > 0)) throw new Failure(`The timeout is a number of seconds.\nUsage: ${usage}`);
  const wanted = (title) => title.toLowerCase().includes(values.only.toLowerCase());
  const settings = { ...values, timeout, binary: buildNative(values.binary) };
  const chosen = suites().filter(({ title }) => wanted(title));
  const corpus = process.env.FENCEPOST_CORPUS;
  for (const folder of corpus && wanted("Targets: axioms") ? ["arm", "c11"] : []) {
    const { tests, ms } = measureLitmus(settings.binary, corpus, folder);
    console.log(`\nThe ${tests} tests of litmus/${folder}, in one run: ${figure(ms)} ms.`);
  }
  measureCertificates(settings, wanted, { figure, printRow });
  if (values.native) {
    for (const suite of chosen) await runSuite(suite, undefined, settings);
    return;
  }
  setUpBrowser();
  build();
  // These import packages that the set-up has only just installed.
  const { openBrowser } = await import("./wasm.mjs");
  const { measureTree } = await import("./tree.mjs");

  announce("Measuring");
  const browser = await openBrowser();
  try {
    for (const suite of chosen) await runSuite(suite, browser, settings);
    if (!wanted("The page")) return;
    console.log("\n### The page\n");
    const nine = figure(await browser.measureCold(caseStudies()));
    console.log(`The paper's nine in a new browser, with compiling the module: ${nine} ms.`);
  } finally {
    await browser.close();
  }
  const { nodes, step, stop } = await measureTree();
  const spread = ({ median, worst }) => `${figure(median)} ms (at worst ${figure(worst)})`;
  console.log(`At ${figure(nodes)} nodes, a step takes ${spread(step)} and Stop ${spread(stop)}.`);
});
