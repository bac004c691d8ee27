// Measures the module that ships, in Chromium.

import { chromium } from "@playwright/test";
import { serve } from "../../www/scripts/serve.mjs";
import { wasmFolder } from "../../www/scripts/wasm.mjs";
import { launchOptions } from "../chromium.js";

/** Runs in the page. Each job gets an instance of its own, since wasm memory never shrinks. */
async function checkInPage({ jobs, seconds }) {
  const start = performance.now();
  globalThis.compiled ??= await WebAssembly.compileStreaming(fetch("fencepost_bg.wasm"));
  globalThis.instances = (globalThis.instances ?? 0) + 1;
  const glue = await import(`./fencepost.js?${globalThis.instances}`);
  const exports = await glue.default({ module_or_path: globalThis.compiled });
  const results = jobs.map(({ source, memory, plain }) => {
    const before = performance.now();
    const report = glue.check(source, memory, Boolean(plain), seconds);
    const ms = performance.now() - before;
    const { verdict, nodes } = JSON.parse(report);
    return { verdict, nodes, ms, megabytes: exports.memory.buffer.byteLength / (1 << 20) };
  });
  return { results, total: performance.now() - start };
}

export async function openBrowser() {
  const server = await serve({ folder: wasmFolder, port: 0 });
  const launch = async () => {
    const browser = await chromium.launch(launchOptions);
    const page = await browser.newPage();
    await page.goto(new URL("fencepost.js", server.url).href);
    return { browser, page };
  };
  const { browser, page } = await launch();
  return {
    /** Timed as the native run is. Reloading lets go of the instances. */
    async measure(job, seconds) {
      await page.reload();
      const once = async () =>
        (await page.evaluate(checkInPage, { jobs: [job], seconds })).results[0];
      const runs = [await once()];
      while (runs[0].ms < 4000 && runs.length < 6) runs.push(await once());
      return { ...runs[0], ms: Math.min(...runs.map(({ ms }) => ms)) };
    },
    /** The milliseconds for all of `jobs` in a browser that has never seen the module. */
    async measureCold(jobs) {
      const fresh = await launch();
      const { total } = await fresh.page.evaluate(checkInPage, { jobs, seconds: 60 });
      await fresh.browser.close();
      return total;
    },
    async close() {
      await browser.close();
      await server.close();
    },
  };
}
