// Checking a program: its verdict, its run, its hangs, its fences and its links, on its own lines.

import { inflateSync } from "node:zlib";
import {
  button,
  editor,
  expect,
  expectAccessible,
  memory,
  node,
  open,
  openAfresh,
  runTo,
  SEARCH,
  setSource,
  settled,
  share,
  showTab,
  step,
  test,
  turnTo,
  verdict,
} from "./helpers.js";
import { move, openAt, region } from "./view-helpers.js";

test.use({ viewport: { width: 1366, height: 768 } });

const LOCK = `shared bool lock;
threads any {
  while (lock) {}
  lock = true;
  critical;
}`;

const line = (page, thread, text) =>
  region(page, thread).getByRole("listitem").filter({ hasText: text });
const current = (page, thread) => region(page, thread).locator("[aria-current]");
const caveats = (page) => page.getByRole("list", { name: "Caveats" });
const moves = (page) => page.getByRole("list", { name: "Moves" }).getByRole("button");

test("the broken lock, typed as code, is unsafe, with both threads passing one line", async ({
  page,
}) => {
  await open(page);
  await setSource(page, "");
  await page.keyboard.type(LOCK);
  await runTo(page, "Unsafe Thread 0 and thread 1 are both in a critical section");
  for (const thread of ["thread 0", "thread 1"]) {
    await expect(line(page, thread, "while (lock)")).toHaveText(/move [12]$/);
    await expect(line(page, thread, "lock = true")).toHaveText(/move [34]$/);
    await expect(current(page, thread)).toHaveText(/critical;/);
    await expect(current(page, thread)).toBeInViewport();
  }
  await expect(region(page, "Shared memory")).toBeInViewport({ ratio: 1 });
  await expect(page.getByText("no fence can help")).toBeVisible();
  await expectAccessible(page);
});

test("Watch it happen plays a program's run from its start", async ({ page }) => {
  await open(page, "#example=increment");
  await runTo(page, "Unsafe The final block fails the assertion");
  await button(page, "Watch it happen").click();
  await expect(button(page, "Pause the moves")).toBeVisible();
  await expect(page.getByText(/^move 2 of/)).toBeVisible();
  await expect(region(page, "thread 0")).toContainText("x as read = 0");
});

test("a press on a thread advances it, and one on a write lands it", async ({ page }) => {
  await open(page, "#example=message-passing&memory=pso");
  await showTab(page, "Machine");
  await expect(region(page, "reader")).toContainText("waits at line");
  await expect(button(page, "Advance reader")).toBeHidden();
  await line(page, "writer", "data = 42").click();
  await settled(page);
  await move(page, "Advance writer");
  await expectAccessible(page);
  await move(page, "land ready of writer", "Advance reader", "Advance reader");
  await expect(region(page, "Shared memory")).toContainText("data = 0");
  await expect(page.getByText("reader fails the assertion at line")).toBeVisible();
  await button(page, "Undo move").click();
  await expect(current(page, "reader")).toHaveText(/assert/);
});

test("the keyboard keeps its place as a thread advances", async ({ page }) => {
  await openAt(page, null, { source: LOCK, view: "machine" });
  await button(page, "Advance thread 1").focus();
  for (const text of [/lock = true/, /critical/]) {
    await page.keyboard.press("Enter");
    await expect(current(page, "thread 1")).toHaveText(text);
    await settled(page);
  }
});

test("the number of threads and each choice are the user's, and a link keeps them", async ({
  page,
}) => {
  const source = "shared int x;\nthreads any {\n  if (choose()) x = 1; else x = 2;\n}";
  await openAt(page, null, { source, view: "machine" });
  await page.getByRole("combobox", { name: "Threads" }).selectOption("3");
  await move(page, "Advance thread 2, choosing false", "Advance thread 2", "land x of thread 2");
  const link = await share(page);
  const { run } = JSON.parse(inflateSync(Buffer.from(link.split("v1=")[1], "base64url")));
  expect(run).toEqual({
    processes: 3,
    initial: [],
    blocks: [3],
    moves: [
      { thread: 3, does: "local", choices: [false] },
      { thread: 3, does: "store", choices: [] },
      { flush: 3, entry: 0 },
    ],
  });
  await openAfresh(page, link);
  await expect(moves(page)).toHaveCount(4);
  await expect(region(page, "Shared memory")).toContainText("x = 2");
  await openAfresh(page, link.replace("#", "#embed&"));
  await expect(region(page, "thread 2")).toContainText("has ended");
});

test("the tree, the node and the proof speak in lines and the user's names", async ({ page }) => {
  await open(page, "#example=peterson-lock-fenced");
  await turnTo(page, SEARCH);
  await step(page, 2);
  await expect(node(page, /thread A: line 12\.1 → 13, while \(want/).first()).toBeAttached();
  await expect(region(page, "Formula")).toContainText("thread A's view of want[B] = false");
  await expect(region(page, "ghb graph")).toContainText(
    "by thread A in line 12: R want[B] = false",
  );
  await expect(page.locator(".code-lit")).toContainText("while (want[other]");
  await runTo(page, "Safe");
  await button(page, "Read the proof").click();
  await expect(region(page, "Why it is safe")).toContainText("thread A at line 13");
  await expect(page.locator("main")).not.toContainText(/#\d|PC|True/);
});

test("a hang stands beside a safe verdict, with its run and its lines", async ({ page }) => {
  await open(page, "#example=sleep-and-wake");
  await runTo(page, "Safe With 2 threads, no assertion fails");
  await expect(memory(page, "PSO")).toHaveAccessibleDescription(/unsafe ?, hangs/);
  await expect(caveats(page)).toHaveText(/It can hang: sleeper waits for ever at line 7/);
  await expect(memory(page, "TSO")).toHaveAccessibleDescription(/safe ?, hangs/);
  await expect(memory(page, "SC")).toHaveAccessibleDescription("safe");
  await button(page, "Watch it hang").click();
  await expect(page.getByRole("heading", { name: "A run that hangs" })).toBeVisible();
  await moves(page).last().click();
  await expect(current(page, "sleeper")).toHaveText(/await\(wake\)/);
  await expect(region(page, "waker")).toContainText("has ended");
  await expectAccessible(page);
  await memory(page, "SC").check();
  await expect(page.getByText("It cannot hang.")).toBeVisible();
  await expect(caveats(page)).toBeHidden();
});

test("the page says how far it looked for hangs", async ({ page }) => {
  await open(page, "#example=burns-lock");
  await runTo(page, "Safe");
  await expect(page.getByText("No hang with 1 to 3 threads.")).toBeVisible();
  await setSource(
    page,
    "shared int x; thread one { loop { assert(fetch_add(x, 1) >= 0); await(x > 0); } }",
  );
  await runTo(page, "Safe");
  await expect(caveats(page)).toContainText("the look was cut short");
});

test("Apply puts a fence after the store, indented as it is, and Undo takes it out", async ({
  page,
}) => {
  await open(page, "#example=peterson-lock");
  await runTo(page, "Unsafe");
  await button(page, "Repair with fences").click();
  await expect(page.getByRole("article")).toContainText("After line 10, turn = other, it forbids");
  await expectAccessible(page);
  await button(page, "Apply: line 10").click();
  await expect(verdict(page)).toHaveText(/^Safe/);
  expect(await editor(page).locator(".cm-line").nth(10).textContent()).toBe("    fence();");
  await button(page, "Undo").click();
  await expect(editor(page)).not.toContainText("fence");
});

test("repair offers the fence that mends a hang which SC does not have", async ({ page }) => {
  await open(page, "#example=mcs-lock&memory=pso");
  await runTo(page, "Safe");
  await button(page, "Repair with fences").click();
  await expect(page.getByRole("tabpanel")).toContainText("it has a hang that SC does not have");
  await expect(page.getByRole("article")).toContainText("After line 12, waiting[me] = true");
  await button(page, "Apply: line 12").click();
  await expect(page.getByText("It cannot hang.")).toBeVisible();
});

test("on a phone two threads stand side by side, within the page", async ({ page }) => {
  await page.setViewportSize({ width: 375, height: 700 });
  await open(page, "#example=peterson-lock");
  await runTo(page, "Unsafe");
  const { x, width } = await region(page, "thread 1").boundingBox();
  const picture = await page.locator(".machine-picture").boundingBox();
  expect(x + width).toBeLessThanOrEqual(picture.x + picture.width + 1);
  await expect(region(page, "thread 1").getByText("in critical")).toBeInViewport();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(375);
});
