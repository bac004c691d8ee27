// With its task set up, every lesson has what the task needs on screen, on a laptop and on a phone.

import { button, editor, expect, expectAccessible, open, test, verdict } from "./helpers.js";
import { lessons } from "./lesson-checker.js";
import { checkAnswer, press, sidebar, turnToLesson } from "./lesson-helpers.js";

const region = (page, name) => page.getByRole("region", { name, exact: true });
const code = (page) => page.locator(".editor-pane .cm-scroller");
const guesses = (page) => sidebar(page).getByRole("group").first().getByRole("radio");

/** What the student presses, reads or types in, and then what a laptop also has room for. */
function needs(page, { kind }) {
  if (kind === "predict") return { controls: code(page), beside: guesses(page) };
  if (kind === "break") {
    const moves = region(page, "Choose a move").getByRole("button");
    return { controls: moves.or(region(page, "Shared memory")), beside: code(page) };
  }
  if (kind === "find") {
    const controls = page.getByRole("group", { name: "Steer from" }).getByRole("button");
    return { controls, beside: region(page, "ghb graph") };
  }
  return { controls: code(page).or(button(page, "Run")), beside: verdict(page) };
}

/** A text that is to be edited shows whole, or else has at least so many lines. */
async function expectRoomToWrite(page, { kind }, lines) {
  if (["predict", "break", "find"].includes(kind)) return;
  const line = await editor(page).evaluate((it) =>
    Number.parseFloat(getComputedStyle(it).lineHeight),
  );
  const [shown, whole] = await code(page).evaluate((it) => [it.clientHeight, it.scrollHeight]);
  expect(shown).toBeGreaterThanOrEqual(Math.min(whole, lines * line));
}

/** It is whole in the window, and nothing lies over its middle. */
async function expectOnScreen(locator) {
  await expect(locator).toBeInViewport({ ratio: 0.98 });
  const isOnTop = (element) => {
    const { x, y, width, height } = element.getBoundingClientRect();
    return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
  };
  await expect.poll(() => locator.evaluate(isOnTop), `${locator} is on top`).toBe(true);
}

async function expectAllOnScreen(locator) {
  await expectOnScreen(locator.first());
  for (const each of await locator.all()) await expectOnScreen(each);
}

async function expectJudgementOnScreen(page) {
  for (const radio of await sidebar(page)
    .getByRole("radio", { name: /^Possible/ })
    .all()) {
    await radio.check();
  }
  await expectOnScreen(await checkAnswer(page));
  expect(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth)).toBe(true);
  const column = sidebar(page).locator(".sidebar-body");
  expect(await column.evaluate((it) => it.scrollWidth <= it.clientWidth)).toBe(true);
}

/** axe-core takes most of the time, so each screen has it look at one theme. */
function everyTask(name, theme, check) {
  test(name, async ({ page }) => {
    test.setTimeout(lessons.length * 30_000);
    await open(page, "#lesson=");
    for (const lesson of lessons) {
      await test.step(lesson.id, async () => {
        await turnToLesson(page, lesson);
        await press(page, "Set up the task");
        await check(page, lesson);
        await expectJudgementOnScreen(page);
        await expectAccessible(page, [theme]);
      });
    }
  });
}

test.describe("at 1366x768", () => {
  test.use({ viewport: { width: 1366, height: 768 } });

  everyTask(
    "each task, its controls and its judgement are on screen",
    "light",
    async (page, lesson) => {
      const { controls, beside } = needs(page, lesson.task);
      await expectAllOnScreen(controls);
      await expectAllOnScreen(beside);
      await expectRoomToWrite(page, lesson.task, 24);
      await expectOnScreen(sidebar(page).getByRole("heading", { name: "Your task" }));
      await expectOnScreen(button(page, "Check my answer"));
    },
  );
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true });

  everyTask(
    "each task's controls are on screen, and Check a tap away",
    "dark",
    async (page, lesson) => {
      await expectAllOnScreen(needs(page, lesson.task).controls);
      await expectRoomToWrite(page, lesson.task, 16);
      const back = page.getByRole("button", { name: "To the lesson" });
      await expectOnScreen(back);
      await back.tap();
      if (lesson.task.kind === "predict") await expectAllOnScreen(guesses(page));
      await expectOnScreen(button(page, "Check my answer"));
    },
  );
});
