// The main flow in the system's Firefox, which Playwright drives over WebDriver BiDi.

import { findFirefox } from "../../www/scripts/setup.mjs";
import {
  button,
  editor,
  expect,
  memory,
  open,
  openAfresh,
  openMutex,
  runTo,
  selectedNode,
  share,
  step,
  test,
  verdict,
} from "./helpers.js";
import { sidebar } from "./lesson-helpers.js";
import { move, region } from "./view-helpers.js";

test.use({
  browserName: "firefox",
  channel: "moz-firefox",
  launchOptions: { executablePath: findFirefox() },
  viewport: { width: 1366, height: 768 },
});

test("in Firefox a program is played, broken, repaired, shared and judged by axioms", async ({
  page,
}) => {
  await open(page);
  expect(await page.evaluate(() => navigator.userAgent)).toContain("Firefox");
  await move(page, "Advance thread 0");
  await runTo(page, "Unsafe");
  await expect(region(page, "Shared memory")).toBeInViewport({ ratio: 1 });
  await button(page, "Repair with fences").click();
  await button(page, "Apply: line 6").click();
  await expect(verdict(page)).toHaveText(/^Safe/);
  await openAfresh(page, await share(page));
  await expect(editor(page)).toContainText("fence();");
  await expect(verdict(page)).toHaveText(/^Safe/);
  await memory(page, "C11").check();
  await expect(verdict(page)).toHaveText(/^Unsafe A data race/);
});

test("in Firefox the search is stepped to its bug, and a lesson opens", async ({ page }) => {
  await openMutex(page);
  await step(page, 3);
  await runTo(page, "Unsafe");
  await expect(selectedNode(page)).toHaveAccessibleName(/meets init/);
  await expect(region(page, "ghb graph").getByRole("img")).toBeInViewport();
  await open(page, "#lesson=store-buffers");
  await expect(button(sidebar(page), "Set up the task")).toBeVisible();
});
