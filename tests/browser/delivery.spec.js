// The built site as a static host serves it: from a sub-path, offline, and across an update.

import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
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
  showTab,
} from "./helpers.js";
import { press, sidebar } from "./lesson-helpers.js";

const SUB_PATH = "courses/cs 101/";

/** Removed last, since a server that has closed may still be opening a file. */
const folders = [];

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
    folders.push(folder);
  },
  baseURL: ({ host }, use) => use(host.url + SUB_PATH),
});

test.afterAll(() => {
  for (const folder of folders) rmSync(folder, { recursive: true });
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

test("a tab that stays on the old version still has all its parts", async ({ page, host }) => {
  await open(page);
  await isKept(page);
  // An update leaves the old files neither on the host nor in the browser's copy.
  rmSync(join(host.site, "assets"), { recursive: true });
  await page.evaluate(async () => {
    for (const name of await caches.keys()) await caches.delete(name);
  });
  await press(page, "Lessons");
  await expect(sidebar(page)).toContainText("Interleavings");
  await press(page, "Reference");
  await expect(sidebar(page)).toContainText("Glossary");
  await showTab(page, "Machine");
  await expect(page.getByRole("region", { name: "Shared memory" })).toBeVisible();
});

test("in a sandboxed frame the site says what it needs, and works with that", async ({
  page,
  host,
}) => {
  const frame = (id, sandbox) =>
    `<iframe id="${id}" src="./#embed" sandbox="${sandbox}" width="1200" height="700"></iframe>`;
  const frames = [frame("bare", "allow-scripts"), frame("fit", "allow-scripts allow-same-origin")];
  writeFileSync(join(host.site, "notes.html"), `<!doctype html>${frames.join("")}`);
  await page.goto("notes.html");
  await expect(page.frameLocator("#bare").getByText("allow-same-origin")).toBeVisible();
  await runTo(page.frameLocator("#fit"), "Unsafe");
});

test("the style sheets have the prefixes that Safari needs", () => {
  const assets = join(siteFolder, "assets");
  const sheets = readdirSync(assets).filter((name) => name.endsWith(".css"));
  const css = sheets.map((name) => readFileSync(join(assets, name), "utf8")).join("");
  const count = (property) => css.split(property).length - 1;
  expect(count("-webkit-user-select")).toBeGreaterThan(0);
  expect(count("user-select")).toBe(2 * count("-webkit-user-select"));
});
