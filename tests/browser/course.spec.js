// What every lesson must do, whoever wrote it. lessons.spec.js solves ours without their solutions.

import {
  button,
  editor,
  expect,
  expectAccessible,
  open,
  setSource,
  settled,
  test,
  verdict,
} from "./helpers.js";
import { lessonNamed, lessons } from "./lesson-checker.js";
import { checkAnswer, press, sidebar, turnToLesson } from "./lesson-helpers.js";

const VERDICTS = {
  safe: "Safe",
  hang: "Safe",
  bounded: "Unknown",
  unsafe: "Unsafe",
  race: "Unsafe",
};

for (const { id, task, scenes } of lessons) {
  test(`every scene of the lesson "${id}" plays, and its solution solves its task`, async ({
    page,
  }) => {
    await open(page, `#lesson=${id}`);
    await sidebar(page).getByText("Hint", { exact: true }).click();
    await sidebar(page).getByText("Solution", { exact: true }).click();
    for (const link of await sidebar(page).locator("[data-scene], .prediction button").all()) {
      await link.click();
      await settled(page);
      await expect(page.getByRole("alert"), await link.innerText()).toHaveCount(0);
      const scene = scenes[await link.getAttribute("data-scene")];
      if (scene?.expect && (scene.search || ["arm", "c11"].includes(scene.memory))) {
        await expect(verdict(page)).toHaveText(new RegExp(`^${VERDICTS[scene.expect]}`));
      } else await expect(verdict(page)).not.toHaveText(/^Unknown/);
    }
    if (task.kind !== "predict") await expect(await checkAnswer(page)).toHaveText(/^Solved/);
  });
}

test("the list leads to each lesson, and each lesson to the next", async ({ page }) => {
  await open(page);
  await press(page, "Lessons");
  await expect(sidebar(page).getByRole("listitem")).toHaveCount(lessons.length);
  await expect(sidebar(page).getByRole("heading", { level: 3 })).toContainText([
    "For programmers",
    "How the checker works",
  ]);
  await expectAccessible(page);
  await sidebar(page)
    .getByRole("link", { name: /^Interleavings/ })
    .click();
  await expect(page).toHaveURL(/#lesson=interleavings$/);
  await expect(editor(page)).toContainText("each add one");
  await sidebar(page).getByRole("link", { name: "Next: Say what must hold" }).click();
  await expect(sidebar(page).getByRole("heading", { name: "Say what must hold" })).toBeFocused();
  await page.goBack();
  await expect(editor(page)).toContainText("each add one");
});

test("a link to a lesson that does not exist says so, as text", async ({ page }) => {
  await open(page, "#lesson=<b>nine</b>");
  await expect(sidebar(page)).toContainText("There is no lesson named “<b>nine</b>”.");
});

test("progress is stored in version 1 of its format, and survives a reload", async ({ page }) => {
  await open(page, "#lesson=interleavings");
  await sidebar(page).getByText("Solution", { exact: true }).click();
  await press(page, "Show it on the machine");
  await expect(await checkAnswer(page)).toHaveText(/^Solved/);
  const frozen = '{"version":1,"solved":true}';
  expect(await page.evaluate(() => localStorage["fencepost.lesson.interleavings"])).toBe(frozen);
  await page.evaluate((frozen) => {
    localStorage["fencepost.lesson.rffr"] = frozen;
    localStorage["fencepost.lesson.ghb"] = "{damaged";
  }, frozen);
  await page.reload();
  await sidebar(page).getByRole("link", { name: "All lessons" }).click();
  await expect(sidebar(page).getByRole("link", { name: "Solved." })).toHaveText([
    /Interleavings/,
    /rffr/,
  ]);
});

test("each lesson of the first release opens by its name, with the progress stored then", async ({
  page,
}) => {
  const released = [
    ["interleavings", "store-buffers", "fences", "forwarding", "message-passing"],
    ["ghb", "searching-backward", "rffr", "any-number", "peterson"],
  ].flat();
  await page.addInitScript((ids) => {
    for (const id of ids) localStorage[`fencepost.lesson.${id}`] = '{"version":1,"solved":true}';
  }, released);
  await open(page, "#lesson=");
  await expect(sidebar(page).getByRole("link", { name: "Solved." })).toHaveCount(released.length);
  for (const id of released) {
    await turnToLesson(page, lessonNamed(id));
    await expect(sidebar(page).locator("header")).toContainText("solved");
  }
});

test("a lesson leaves a draft alone, and a reload keeps the work on its task", async ({ page }) => {
  await open(page);
  await setSource(page, "(* my own work *)");
  await open(page, "#lesson=peterson");
  await expect(editor(page)).toContainText("Peterson");
  await setSource(page, "(* half an answer *)");
  await page.reload();
  await settled(page);
  await expect(editor(page)).toHaveText("(* half an answer *)");
  expect(await page.evaluate(() => JSON.stringify(localStorage))).toContain("my own work");
});

test("a term shows its definition to the pointer and to the keyboard", async ({ page }) => {
  await open(page, "#lesson=ghb");
  const definition = page.getByRole("tooltip");
  await button(sidebar(page), "fr").hover();
  await expect(definition).toContainText("from-read");
  await expectAccessible(page);
  await page.mouse.move(0, 0);
  await expect(definition).toBeHidden();
  await button(sidebar(page), "co").focus();
  await expect(button(sidebar(page), "co")).toHaveAccessibleDescription(/coherence/);
  await page.keyboard.press("Escape");
  await expect(definition).toBeHidden();
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true });

  test("a tap on a term defines it, and a tap elsewhere puts that away", async ({ page }) => {
    await open(page, "#lesson=searching-backward");
    await button(sidebar(page), "cube").tap();
    await expect(page.getByRole("tooltip")).toBeInViewport({ ratio: 1 });
    await sidebar(page).locator("pre").tap();
    await expect(page.getByRole("tooltip")).toBeHidden();
  });

  test("a scene goes down to the playground, and a button leads back", async ({ page }) => {
    await open(page, "#lesson=store-buffers");
    const scene = button(page, "See both read 0 under TSO");
    await scene.tap();
    await expect(page.getByRole("tab", { name: "Machine", selected: true })).toBeInViewport();
    await page.getByRole("button", { name: "To the lesson" }).tap();
    await expect(scene).toBeInViewport();
    await button(page, "Set up the task").tap();
    await expect(button(page, "Advance thread 0")).toBeInViewport();
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  });
});
