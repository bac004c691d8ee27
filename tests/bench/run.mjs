// `npm run bench`: time, nodes and peak memory for each model, native and as wasm in Chromium, as
// Markdown tables. docs/performance.md gives the method.

import { parseArgs } from "node:util";
import { build } from "../../www/scripts/build.mjs";
import { setUpBrowser } from "../../www/scripts/setup.mjs";
import { announce, Failure, main } from "../../www/scripts/shell.mjs";
import { buildNative, measureCubicle, measureNative } from "./native.mjs";
import { caseStudies, suites } from "./suites.mjs";

const usage = "npm run bench -- [--only WORD] [--timeout SECONDS] [--cubicle BINARY]";

/** @param {number | undefined} number */
const figure = (number) =>
  number === undefined ? "" : number.toLocaleString("en", { maximumSignificantDigits: 2 });

/** @param {number[]} ratios */
const geometricMean = (ratios) =>
  Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);

/** @param {(string | number)[]} cells */
const printRow = (cells) => console.log(`| ${cells.join(" | ")} |`);

async function runSuite(suite, browser, { timeout, cubicle }) {
  const peerHeading = cubicle ? "Cubicle, side by side (s)" : "Recorded baseline (s)";
  const headings = ["Model", "Verdict", "Nodes", "Native (ms)", "MB", "wasm (ms)", "MB"];
  if (suite.hasPeer) headings.push(peerHeading, "Times faster");
  console.log(`\n### ${suite.title}\n`);
  printRow(headings);
  printRow(headings.map((_, column) => (column < 2 ? "---" : "--:")));
  const [gains, slowdowns] = [[], []];
  for (const job of suite.jobs) {
    const native = measureNative(job, timeout);
    const decided = native.verdict !== "unknown";
    const wasm = decided ? await browser.measure(job, 3 * timeout) : undefined;
    if (wasm && (wasm.verdict !== native.verdict || wasm.nodes !== native.nodes)) {
      throw new Failure(`${job.name}: wasm and native differ in their verdict or their nodes.`);
    }
    const row = [job.name, native.verdict, native.nodes.toLocaleString("en")];
    row.push(...[native.ms, native.megabytes, wasm?.ms, wasm?.megabytes].map(figure));
    if (suite.hasPeer) {
      const peer = cubicle ? measureCubicle(cubicle, job, timeout) : job.baseline;
      const gain = decided ? (1000 * Number(peer)) / native.ms : Number.NaN;
      row.push(peer, Number.isNaN(gain) ? "" : figure(gain));
      if (decided && Number(peer) >= 1) gains.push(gain);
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
}

await main(import.meta.url, async (args) => {
  const options = {
    only: { type: "string", default: "" },
    timeout: { type: "string", default: "60" },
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
  buildNative();
  setUpBrowser();
  build();
  // These import packages that the set-up has only just installed.
  const { openBrowser } = await import("./wasm.mjs");
  const { measureTree } = await import("./tree.mjs");

  announce("Measuring");
  const browser = await openBrowser();
  try {
    for (const suite of suites().filter(({ title }) => wanted(title))) {
      await runSuite(suite, browser, { timeout, cubicle: values.cubicle });
    }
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
