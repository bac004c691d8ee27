// The main flow in the system's Firefox. Playwright drives only a build of its own, so Puppeteer
// drives this one, over WebDriver BiDi.

import { test as base, expect } from "@playwright/test";
import { launch } from "puppeteer-core";
import { findFirefox } from "../../www/scripts/setup.mjs";

const test = base.extend({
  firefox: async ({ baseURL }, use) => {
    const browser = await launch({
      browser: "firefox",
      executablePath: findFirefox(),
      defaultViewport: { width: 1366, height: 768 },
    });
    const page = await browser.newPage();
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    const settled = () => page.waitForSelector('main[data-busy="false"]');
    const text = (selector) => page.$eval(selector, (it) => it.textContent).catch(() => "");
    await use({
      page,
      async open(address) {
        await page.goto("about:blank");
        await page.goto(new URL(address, baseURL).href);
        await settled();
      },
      async press(name, role = "button") {
        await page.locator(`::-p-aria([name="${name}"][role="${role}"])`).click();
        await settled();
      },
      shows: (selector, pattern) => expect.poll(() => text(selector)).toMatch(pattern),
    });
    await browser.close();
    expect(faults).toEqual([]);
  },
});

const VERDICT = '[aria-label="Verdict"]';

test("in Firefox a program is broken, repaired and shared, a search is stepped, and a lesson opens", async ({
  firefox,
}) => {
  const { page, open, press, shows } = firefox;
  await open("./");
  await press("Advance thread 0");
  await shows(".queue", /flag\[0\] := true/);
  await press("Run");
  await shows(VERDICT, /^Unsafe/);
  const memory = await page.$('[aria-label="Shared memory"]');
  expect(await memory.isIntersectingViewport({ threshold: 0.9 })).toBe(true);
  await press("Repair with fences");
  await press("Apply: line 6");
  await shows(VERDICT, /^Safe/);
  await press("Share");
  await shows(".notice", /^Link copied/);
  const link = await page.evaluate(() => location.href);
  await page.evaluate(() => localStorage.clear());
  await open(link);
  await shows(".cm-content", /fence\(\);/);
  await shows(VERDICT, /^Safe/);
  await press("C11", "radio");
  await shows(VERDICT, /^Unsafe A data race/);

  await open("#example=naive-mutex-fenced");
  await press("Step");
  await press("Run");
  await shows(VERDICT, /^Safe/);
  await shows(".node-heading", /ghb cycle/);
  await shows('[aria-label="ghb graph"] svg', /W X\[#1\] = True/);

  await open("#lesson=store-buffers");
  await press("Set up the task");
  await shows("aside", /Store buffers/);
});
