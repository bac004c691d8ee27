import { readFileSync } from "node:fs";
import AxeBuilder from "@axe-core/playwright";
import { test as base, expect } from "@playwright/test";

export { expect };

/** Playwright's `test`, which also fails on an uncaught error or a request to another origin. */
export const test = base.extend({
  page: async ({ page, baseURL }, use) => {
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("request", (request) => {
      const { origin, protocol } = new URL(request.url());
      if (protocol !== "data:" && origin !== new URL(baseURL).origin) faults.push(request.url());
    });
    await use(page);
    expect(faults).toEqual([]);
  },
});

export const button = (page, name) => page.getByRole("button", { name, exact: true });
export const verdict = (page) => page.getByRole("status", { name: "Verdict" });
export const editor = (page) => page.getByRole("textbox", { name: "Model" });
export const tree = (page) => page.getByRole("region", { name: "Search tree" });

/** Waits until the checker has answered all that the page asked of it. */
export async function settled(page) {
  await expect(page.locator("main")).toHaveAttribute("data-busy", "false");
}

/** Opens the page at a fragment, such as `#example=naive-mutex`. */
export async function open(page, fragment = "") {
  await page.goto(`./${fragment}`);
  await settled(page);
}

/** Opens the paper's example, in the search. */
export const openMutex = (page) => open(page, "#example=naive-mutex");

/** Replaces the editor's text, as a paste would. */
export async function setSource(page, text) {
  await editor(page).click();
  await page.keyboard.press("ControlOrMeta+a");
  await (text ? page.keyboard.insertText(text) : page.keyboard.press("Delete"));
  await settled(page);
}

export async function step(page, times = 1) {
  for (let done = 0; done < times; done++) {
    await button(page, "Step").click();
    await settled(page);
  }
}

/** Presses Run and expects a verdict that starts with `word`. */
export async function runTo(page, word) {
  await button(page, "Run").click();
  await expect(verdict(page)).toHaveText(new RegExp(`^${word}`));
  await settled(page);
}

export const THREADS = "Run the threads";
export const OUTCOMES = "Explore outcomes";
export const SEARCH = "Search backward";
const ACTIVITY_OF = {
  Machine: THREADS,
  Graph: THREADS,
  Fences: THREADS,
  "Final states": OUTCOMES,
  Execution: OUTCOMES,
  Node: SEARCH,
  Proof: SEARCH,
};

export const activity = (page, name) => page.getByRole("radio", { name, exact: true });

export async function turnTo(page, name) {
  await activity(page, name).check();
  await settled(page);
}

/** Opens a tab of the right-hand pane, in whichever activity has it. */
export async function showTab(page, name) {
  await turnTo(page, ACTIVITY_OF[name]);
  await page.getByRole("tab", { name, exact: true }).click();
  await settled(page);
}

/** Expects axe-core to find no fault in what is on show, in either theme. */
export async function expectAccessible(page, themes = ["dark", "light"]) {
  for (const colorScheme of themes) {
    await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
    const { violations } = await new AxeBuilder({ page }).analyze();
    const found = violations.flatMap(({ id, nodes }) =>
      nodes.map((node) => `${colorScheme}: ${id}: ${node.target}: ${node.failureSummary}`),
    );
    expect(found).toEqual([]);
  }
}

export const node = (page, name) => tree(page).getByRole("treeitem", { name });
export const selectedNode = (page) => tree(page).getByRole("treeitem", { selected: true });
export const memory = (page, name) => page.getByRole("radio", { name, exact: true });

/** The text of a file, by its path from the top of the project. */
export function read(path) {
  return readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
}

/** Presses Share, and gives the link that it puts in the address bar. */
export async function share(page) {
  await button(page, "Share").click();
  await expect(page).toHaveURL(/#v1=/);
  await settled(page);
  return page.url();
}

/** Opens a link with nothing kept from before, as another browser would. */
export async function openAfresh(page, link) {
  await page.evaluate(() => localStorage.clear());
  await page.goto("about:blank");
  await page.goto(link);
  await settled(page);
}

/** Undoes a transition instance, such as `enter(#2)`, from the selected node. */
export async function steer(page, instance) {
  await button(tree(page), instance).click();
  await settled(page);
}
