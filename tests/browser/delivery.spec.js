// The built site as a static host serves it: from a sub-path, offline, and across an update.

import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { siteSize } from "../../www/scripts/build.mjs";
import { serve, siteFolder } from "../../www/scripts/serve.mjs";
import {
  test as base,
  button,
  editor,
  expect,
  open,
  runTo,
  setSource,
  settled,
} from "./helpers.js";
import { press, sidebar } from "./lesson-helpers.js";

const SUB_PATH = "courses/cs 101/";

const test = base.extend({
  serviceWorkers: "allow",
  // biome-ignore lint/correctness/noEmptyPattern: Playwright requires this form
  host: async ({}, use) => {
    const folder = mkdtempSync(join(tmpdir(), "fencepost-host-"));
    const site = join(folder, SUB_PATH);
    cpSync(siteFolder, site, { recursive: true });
    const server = await serve({ folder });
    await use({ ...server, site });
    server.close();
    rmSync(folder, { recursive: true });
  },
  baseURL: ({ host }, use) => use(host.url + SUB_PATH),
});

const isKept = (page) => page.waitForFunction(() => navigator.serviceWorker.controller !== null);

test("script, style and wasm come to at most 1,200 kB gzipped", () => {
  expect(siteSize()).toBeLessThanOrEqual(1200);
});

test("the site works from a sub-path, within its content security policy", async ({ page }) => {
  const faults = [];
  page.on("response", (response) => response.status() >= 400 && faults.push(response.url()));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  await open(page, "#lesson=ghb");
  await runTo(page, "Unsafe");
  expect(faults).toEqual([]);
});

test("the policy refuses an inline script", async ({ page }) => {
  await open(page);
  const ran = await page.evaluate(() => {
    document.head.append(
      Object.assign(document.createElement("script"), { text: "self.ran = true" }),
    );
    return "ran" in self;
  });
  expect(ran).toBe(false);
});

test("after one visit the site works with its host gone", async ({ page, host }) => {
  await open(page);
  await isKept(page);
  await expect(button(page, "Reload")).toBeHidden();
  host.close();
  await page.goto("about:blank");
  await open(page, "?from=notes#example=peterson");
  await runTo(page, "Unsafe");
  await press(page, "Lessons");
  await expect(sidebar(page)).toContainText("Interleavings");
});

test("a new version is picked up, and the draft is still there", async ({ page, host }) => {
  await open(page);
  await isKept(page);
  const rewrite = (name, from, to) => {
    const path = join(host.site, name);
    writeFileSync(path, readFileSync(path, "utf8").replace(from, to));
  };
  // What a build does when the page has changed.
  rewrite("index.html", "<body>", '<body data-version="next">');
  rewrite("sw.js", /(index\.html",revision:")\w+/, "$1next");
  await page.reload();
  await settled(page);
  await setSource(page, "(* typed just before the update *)");
  await button(page, "Reload").click();
  await expect(page.locator("body")).toHaveAttribute("data-version", "next");
  await expect(editor(page)).toHaveText("(* typed just before the update *)");
});
