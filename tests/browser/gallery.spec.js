import { readdirSync } from "node:fs";
import { button, editor, expect, expectAccessible, open, runTo, test } from "./helpers.js";
import { press, sidebar } from "./lesson-helpers.js";

const files = readdirSync(new URL("../../examples", import.meta.url));
const cards = (page) => page.getByRole("dialog").getByRole("listitem");
const search = (page, text) => page.getByRole("searchbox").fill(text);

test("the gallery shows every example, in a group, with what to look for", async ({ page }) => {
  await open(page);
  await press(page, "Gallery");
  await expect(cards(page)).toHaveCount(files.length);
  for (const card of await cards(page).all()) {
    await expect(card.getByRole("heading")).toHaveText(/\w/);
    await expect(card.getByRole("paragraph")).toHaveText(/\w.*[.?]$/);
  }
  await expect(page.getByRole("dialog").getByRole("heading", { level: 3 })).toHaveText([
    "First programs",
    "Locks, as programs",
    "Lock-free programs",
    "Memory orders: Arm and C11",
    "The paper's case studies",
    "Locks",
    "Sharing data",
    "Litmus shapes",
  ]);
  await expectAccessible(page);
});

test("every name that was released opens the file that it did", async ({ page }) => {
  const models = `arbiter-v1 arbiter-v2 burns burns-fenced dekker dekker-fenced double-checked
    exchange-lock hazard-pointer lamport lamport-fenced lamport-slow-path leaky-lock lost-wakeup mesi
    naive-mutex naive-mutex-fenced peterson peterson-crowd peterson-fenced producer-consumer
    readers-writer sense-barrier spinlock two-phase-commit`;
  const tests = `corr iriw lb lost-update mp mp-fenced r s sb sb-fenced sb-forwarding
    two-plus-two-writes wrc`;
  const released = [
    ...models.split(/\s+/).map((name) => `${name}.cub`),
    ...tests.split(/\s+/).map((name) => `${name}.litmus`),
  ];
  expect(files).toEqual(expect.arrayContaining(released));
  const names = files.map((file) => file.replace(/\.\w+$/, ""));
  expect(new Set(names).size).toBe(files.length);
  await open(page, "#example=peterson");
  await expect(page.getByRole("heading", { name: "peterson.cub" })).toBeVisible();
});

test("a program's card tells where it hangs, and opens it without its header", async ({ page }) => {
  await open(page);
  await press(page, "Gallery");
  await search(page, "MCS");
  await button(cards(page), "PSO hangs").click();
  await expect(page).toHaveURL(/#example=mcs-lock&memory=pso$/);
  await expect(editor(page)).toHaveText(/^\/\/ The queue lock/);
});

test("a search narrows the gallery to the models that have all its words", async ({ page }) => {
  await open(page);
  await press(page, "Gallery");
  await search(page, "fenced DEKKER");
  await expect(cards(page)).toHaveText([/Dekker's lock, fenced/]);
  await search(page, "<i>nothing");
  await expect(page.getByRole("dialog")).toContainText("No model matches “<i>nothing”.");
});

test("a title opens its model, and a verdict opens it under that memory model", async ({
  page,
}) => {
  await open(page);
  await press(page, "Gallery");
  await press(page, "Producer and consumer");
  await expect(page).toHaveURL(/#example=producer-consumer$/);
  await runTo(page, "Safe");
  await press(page, "Gallery");
  await search(page, "producer-consumer");
  await expect(cards(page).getByRole("button")).toHaveText([
    /Producer/,
    "SC safe",
    "TSO safe",
    "PSO unsafe",
  ]);
  await button(cards(page), "PSO unsafe").click();
  await runTo(page, "Unsafe");
});

test("the reference opens beside the editor, and its links leave the model alone", async ({
  page,
}) => {
  await open(page, "#example=dekker");
  await press(page, "Reference");
  await expect(sidebar(page)).toContainText("forall_other");
  const section = sidebar(page).getByRole("navigation").getByRole("button").last();
  const name = await section.innerText();
  await section.click();
  await expect(sidebar(page).getByRole("heading", { name, exact: true })).toBeInViewport();
  await expect(page).toHaveURL(/#example=dekker$/);
  await expect(editor(page)).toContainText("Dekker");
  for (const [tab, text] of [
    ["Meaning", "buffer"],
    ["Litmus", "XCHG"],
    ["Axioms", "acyclic"],
    ["Glossary", "from-read"],
    ["Programs", "threads any"],
    ["Models", "transition"],
  ]) {
    await button(sidebar(page), tab).first().click();
    await expect(sidebar(page)).toContainText(text);
    await expectAccessible(page);
  }
});

test("the reference opens on the language that is in the editor", async ({ page }) => {
  await open(page, "#example=increment");
  await press(page, "Reference");
  await expect(button(sidebar(page), "Programs").first()).toHaveAttribute("aria-pressed", "true");
  await expect(sidebar(page)).toContainText("fetch_add");
});
