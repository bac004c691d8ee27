// Each kind of task, done on the page as a student would: first wrongly, then rightly.
// lesson-judge.spec.js has the many ways to cheat.

import {
  button,
  editor,
  expect,
  open,
  runTo,
  setSource,
  settled,
  test,
  tree,
  verdict,
} from "./helpers.js";
import { changed, lessonNamed } from "./lesson-checker.js";
import { checkAnswer, press, sidebar } from "./lesson-helpers.js";

test.use({ viewport: { width: 1366, height: 768 } });

async function begin(page, id) {
  await open(page, `#lesson=${id}`);
  await press(page, "Set up the task");
  const { models, task } = lessonNamed(id);
  return (...changes) => setSource(page, changed(models[task.model], ...changes));
}

const reasons = (page) => sidebar(page).locator(".reasons");

async function expectRefused(page, why) {
  await expect(await checkAnswer(page)).toHaveText(/^Not yet/);
  await expect(reasons(page)).toContainText(why);
  await expect(sidebar(page).locator("header")).not.toContainText("solved");
}

async function expectSolved(page, why) {
  await expect(await checkAnswer(page)).toHaveText(/^Solved/);
  await expect(reasons(page)).toContainText(why);
  await expect(sidebar(page).locator("header")).toContainText("solved");
}

async function show(page, name) {
  await button(reasons(page), name).first().click();
  await settled(page);
}

async function move(page, ...labels) {
  const offers = page.getByRole("region", { name: "Choose a move" });
  for (const label of labels) {
    await press(page, typeof label === "number" ? `Advance thread ${label}` : label, offers);
  }
}

async function undo(page, ...labels) {
  const offers = page.getByRole("group", { name: "Steer from" });
  for (const label of labels) await press(page, label, offers);
}

async function testNode(page) {
  await page.getByRole("button", { name: "Test node" }).click();
  await settled(page);
}

test("interleavings: an update is lost by hand", async ({ page }) => {
  await begin(page, "interleavings");
  await expectRefused(page, "Make some moves");
  await move(page, 0, 0, 0, 1, 1, 1);
  await expectRefused(page, "Memory now holds count = 2. Nothing can move");
  await press(page, "Start again");
  await move(page, 1, 0, 0, 1, 0, 1);
  await expectSolved(page, "fails the assertion");
});

test("store-buffers: the lock is broken by hand, and not by Run or by an edit", async ({
  page,
}) => {
  const write = await begin(page, "store-buffers");
  await runTo(page, "Unsafe");
  await expectRefused(page, "by hand");
  await write(["!want[other]", "true"]);
  await expectRefused(page, "unchanged");
  await press(page, "Set up the task");
  await move(page, 0, 1);
  await expectRefused(page, "No read so far has missed");
  await move(page, 0, 1);
  await expectSolved(page, "want[1] was read as false while a newer write");
});

test("message-passing: the release overtakes the data", async ({ page }) => {
  await begin(page, "message-passing");
  await move(page, 1, 1, 1, "land torn of thread 1", 1, 1, "land held of thread 1", 0);
  await expectRefused(page, "no state of it is unsafe");
  await move(page, 0);
  await expectSolved(page, "torn was read as true");
});

test("locks: a refusal shows its run or its hang, on the student's own text", async ({ page }) => {
  const write = await begin(page, "locks");
  await expectRefused(page, "both in a critical section");
  await show(page, "Show the run");
  await expect(page.locator(".machine-banner")).toContainText("both in a critical section");
  const swap = [/\(held\) {}\s+held = true;/, "(swap(held, true)) {}"];
  await write(swap, ["held = false;", "// forgotten"]);
  await expectRefused(page, "it can hang");
  await show(page, "Show the hang");
  await expect(page.locator(".machine-banner")).toContainText("A hang");
  await expect(editor(page)).toContainText("forgotten");
  await write(swap);
  await expectSolved(page, "It cannot hang");
});

test("assertions: a test must catch the bug, and only the bug", async ({ page }) => {
  const write = await begin(page, "assertions");
  await write([/thread ann.*/s, "threads 2 { assert(elect()); }"]);
  await expectRefused(page, "does not pass on correct code");
  await show(page, "Show the run");
  await expect(editor(page)).toContainText("cas(leader");
  await press(page, "Back to my answer");
  await expect(editor(page)).toContainText("if (leader == none)");
  await expect(editor(page)).toContainText("assert(elect())");
  await write([/thread ann.*/s, "threads 2 { if (elect()) critical; }"]);
  await expectSolved(page, "catches the bug");
});

test("mutex: what a judgement borrows the editor for is not taken for the answer", async ({
  page,
}) => {
  const write = await begin(page, "mutex");
  await write(["now, seq_cst", "now, acquire"]);
  await expectRefused(page, "line 5 is stronger");
  await show(page, "Show the cycle");
  await expect(editor(page)).toContainText("acq_rel");
  await expect(page.getByRole("heading", { name: "A forbidden candidate" })).toBeVisible();
  await expectRefused(page, "The check under C11 is bounded");
  await expect(editor(page)).not.toContainText("acq_rel");
  await write(...["relaxed", "acquire", "relaxed", "release"].map((order) => ["seq_cst", order]));
  await expectSolved(page, "A data race");
  await show(page, "Show the execution");
  await expect(verdict(page)).toHaveText(/^Unsafe.*data race/);
});

test("an answer that is half written outlasts a look at a scene, and a visit elsewhere", async ({
  page,
}) => {
  await begin(page, "peterson");
  await editor(page).click();
  await page.keyboard.press("ControlOrMeta+Home");
  await page.keyboard.insertText("// so far\n");
  await press(page, "Mend it for TSO");
  await press(page, "Back to my answer");
  await expect(editor(page)).toContainText("so far");
  await expect(page.getByRole("radio", { name: /^PSO/ })).toBeChecked();
  await expect(button(page, "Back to my answer")).toBeHidden();
  await sidebar(page).getByRole("link", { name: "Next:" }).click();
  await expect(editor(page)).toContainText("thread writer");
  await page.goBack();
  await press(page, "Back to my answer");
  await expect(editor(page)).toContainText("so far");
});

test("searching-backward: steering reaches a start state", async ({ page }) => {
  await begin(page, "searching-backward");
  await undo(page, "leap(#1)", "leap(#2)", "look(#1)");
  await expectRefused(page, "PC[#2] = Leaping");
  await undo(page, "look(#2)");
  await expectRefused(page, "still waiting");
  await testNode(page);
  await expectSolved(page, "a start state satisfies it");
});

test("rffr: the cycle is in one child of the last split", async ({ page }) => {
  await begin(page, "rffr");
  await undo(page, "miss_x(#3)", "see_y(#3)", "write_y(#2)", "see_x(#2)", "write_x(#1)");
  await expectRefused(page, "ghb cycle");
  await tree(page)
    .getByRole("treeitem", { name: /ghb cycle/ })
    .click();
  await expectSolved(page, /(–rf→.*){2}/);
  await expect(reasons(page)).toContainText(/(–ppo→.*){2}/);
});

test("any-number: one lap back is covered", async ({ page }) => {
  await begin(page, "any-number");
  await undo(page, "enter(#2)", "req(#2)", "exit(#2)");
  await expectRefused(page, "still waiting");
  await testNode(page);
  await expectSolved(page, "node 1");
});

test("arm: a question is shown without its answer, and a wrong guess gets its cycle", async ({
  page,
}) => {
  const answer = (at, name) =>
    sidebar(page).getByRole("radio", { name, exact: true }).nth(at).check();
  await begin(page, "arm");
  await expect(editor(page)).toContainText("fence();");
  await expect(page.locator(".question")).not.toContainText(/\b(un)?safe(?!\?)/i);
  await expectRefused(page, "Answer each");
  for (const at of [0, 1, 2]) await answer(at, "Possible");
  await answer(3, "Impossible");
  await expectRefused(page, "2. Not so: it is impossible");
  await show(page, "Show the cycle");
  await expect(verdict(page)).toHaveText(/^Safe/);
  await expect(editor(page)).toContainText("int second = x");
  await answer(1, "Impossible");
  await expectSolved(page, "4. Right");
});
