// Measures the built page in Chromium: how long a step takes to draw in a large tree, and how long
// Stop takes. `node tests/bench/tree.mjs` prints the figures alone.

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { chromium } from "@playwright/test";
import { preview } from "vite";
import { launchOptions } from "../chromium.js";

const NODES = 10_000;
const SAMPLES = 30;

/**
 * Runs in the page. Presses a button, and gives the milliseconds until the page has heard all that
 * it asked of the checker, drawn it, and painted that frame.
 * @param {string} name
 * @returns {Promise<number>}
 */
function timePress(name) {
  const main = /** @type {HTMLElement} */ (document.querySelector("main"));
  const button = [...document.querySelectorAll("button")].find((one) => one.textContent === name);
  return new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      if (main.dataset.busy === "true") return;
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
    });
    observer.observe(main, { attributeFilter: ["data-busy"] });
    const start = performance.now();
    button?.click();
  });
}

/** @param {number[]} times */
function summarise(times) {
  const sorted = times.toSorted((a, b) => a - b);
  return { median: sorted[sorted.length >> 1] ?? 0, worst: sorted.at(-1) ?? 0 };
}

/** @param {import("@playwright/test").Page} page */
async function measure(page) {
  const buffer = readFileSync(new URL("../models/endless.cub", import.meta.url));
  const idle = () => page.waitForSelector("main[data-busy=false]");
  const size = async () => Number(await page.locator("[data-nodes]").getAttribute("data-nodes"));
  const runBriefly = async () => {
    await page.getByRole("button", { name: "Run", exact: true }).click();
    await page.waitForTimeout(30);
    return page.evaluate(timePress, "Stop");
  };
  await idle();
  await page.setInputFiles("input[type=file]", { name: "endless.cub", mimeType: "", buffer });
  await page.getByRole("heading", { name: "endless.cub" }).waitFor();
  await idle();
  await page.getByRole("radio", { name: "Search backward" }).check();
  await idle();
  await page.getByRole("checkbox", { name: "Hide trivial" }).uncheck();
  await page.evaluate(timePress, "Step");
  const [stops, steps] = [[await runBriefly()], /** @type {number[]} */ ([])];
  while ((await size()) < NODES) stops.push(await runBriefly());
  const nodes = await size();
  while (steps.length < SAMPLES) steps.push(await page.evaluate(timePress, "Step"));
  while (stops.length < SAMPLES / 3) stops.push(await runBriefly());
  return { nodes, step: summarise(steps), stop: summarise(stops) };
}

/** Needs www/dist. Gives the size of the tree, and times in milliseconds. */
export async function measureTree() {
  const root = fileURLToPath(new URL("../../www", import.meta.url));
  const server = await preview({
    root,
    logLevel: "error",
    preview: { host: "127.0.0.1", port: 0 },
  });
  const browser = await chromium.launch(launchOptions);
  try {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    await page.goto(server.resolvedUrls?.local[0] ?? "");
    return await measure(page);
  } finally {
    await browser.close();
    await server.close();
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.log(await measureTree());
