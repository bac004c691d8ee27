// Each of our lessons' tasks, done as a student would: first wrongly, then rightly.

import { readFileSync } from "node:fs";
import { expect, open, runTo, setSource, settled, test } from "./helpers.js";
import { checkAnswer, press, sidebar } from "./lesson-helpers.js";

const example = (name) => readFileSync(new URL(`../../examples/${name}`, import.meta.url), "utf8");

async function begin(page, id) {
  await open(page, `#lesson=${id}`);
  await press(page, "Set up the task");
}

async function expectRefused(page, why) {
  await expect(await checkAnswer(page)).toHaveText(new RegExp(`^Not yet.*${why}`));
  await expect(sidebar(page).locator("header")).not.toContainText("solved");
}

async function expectSolved(page) {
  await expect(await checkAnswer(page)).toHaveText(/^Solved/);
  await expect(sidebar(page).locator("header")).toContainText("solved");
}

async function move(page, ...labels) {
  const offers = page.getByRole("region", { name: "Choose a move" });
  for (const label of labels) await press(page, label, offers);
}

async function undo(page, ...labels) {
  const offers = page.getByRole("group", { name: "Steer from" });
  for (const label of labels) await press(page, label, offers);
}

/** Puts an example in the editor, with a fence in the guard of each of these transitions. */
function fence(page, name, ...transitions) {
  const guard = new RegExp(`transition (${transitions.join("|")}) .*\\s+requires {`, "g");
  return setSource(page, example(name).replace(guard, "$& fence() &&"));
}

test("interleavings: an update is lost by hand", async ({ page }) => {
  await begin(page, "interleavings");
  await expectRefused(page, "Make some moves");
  await move(page, "load(#1)", "store(#1)", "load(#2)", "store(#2)");
  await expectRefused(page, "no state of it is unsafe");
  await press(page, "Start again");
  await move(page, "load(#2)", "load(#1)", "store(#1)", "store(#2)");
  await expectSolved(page);
});

test("store-buffers: the naive mutex is broken by hand, and not by Run or by an edit", async ({
  page,
}) => {
  await begin(page, "store-buffers");
  await runTo(page, "Unsafe");
  await expectRefused(page, "by hand");
  await setSource(page, example("naive-mutex.cub").replaceAll("= Crit &&", "= Want &&"));
  await expectRefused(page, "unchanged");
  await press(page, "Set up the task");
  await move(page, "req(#1)", "enter(#1)", "req(#2)");
  await expectRefused(page, "no state of it is unsafe");
  await move(page, "enter(#2)");
  await expectSolved(page);
});

test("fences: the lost wake-up takes a pair", async ({ page }) => {
  await begin(page, "fences");
  await fence(page, "lost-wakeup.cub", "yawn", "post");
  await expectRefused(page, "still unsafe");
  await fence(page, "lost-wakeup.cub", "look_for_job");
  await expectRefused(page, "still unsafe");
  await fence(page, "lost-wakeup.cub", "look_for_job", "look_for_sleeper");
  await expectSolved(page);
});

test("message-passing: the release overtakes the data", async ({ page }) => {
  await begin(page, "message-passing");
  await move(page, "acquire(#2)", "tear(#2)", "land Data of #2", "mend(#2)", "release(#2)");
  await move(page, "land Held of #2");
  await expectRefused(page, "no state of it is unsafe");
  await move(page, "acquire(#1)");
  await expectSolved(page);
});

test("searching-backward: steering reaches a start state", async ({ page }) => {
  await begin(page, "searching-backward");
  await undo(page, "leap(#1)", "leap(#2)", "look(#1)");
  await expectRefused(page, "meets init");
  await undo(page, "look(#2)");
  await expectRefused(page, "still waiting");
  await page.getByRole("button", { name: "Test node" }).click();
  await settled(page);
  await expectSolved(page);
});

test("rffr: steering reaches the cycle", async ({ page }) => {
  await begin(page, "rffr");
  await expectRefused(page, "ghb cycle");
  await undo(page, "req(#1)");
  await expectSolved(page);
});

test("peterson: PSO takes two fences, no more, and no other change", async ({ page }) => {
  await begin(page, "peterson");
  await fence(page, "peterson.cub", "enter");
  await expectRefused(page, "Under PSO the verdict is still unsafe");
  await fence(page, "peterson.cub", "offer", "enter", "exit");
  await expectRefused(page, "fewer will do");
  await setSource(page, example("peterson.cub").replace("PC[p] := Crit", "PC[p] := Idle"));
  await expectRefused(page, "more than fences");
  await setSource(page, example("peterson.cub").replace("Raised }", "Raised fence() }"));
  await expectRefused(page, "has an error");
  await fence(page, "peterson.cub", "offer", "enter");
  await expectSolved(page);
});

const predictions = {
  forwarding: ["Impossible", "Possible", "Possible"],
  ghb: ["Impossible", "Possible", "Impossible", "Possible"],
  "any-number": ["Impossible", "Impossible", "Possible"],
};

for (const [id, answers] of Object.entries(predictions)) {
  test(`${id}: the checker agrees with the written solution, and with no other`, async ({
    page,
  }) => {
    const answer = (at, name) =>
      sidebar(page).getByRole("radio", { name, exact: true }).nth(at).check();
    await open(page, `#lesson=${id}`);
    await expectRefused(page, "Answer each");
    for (const [at, name] of answers.entries()) await answer(at, name);
    await answer(0, "Possible");
    await expectRefused(page, "disagrees with 1 of");
    await answer(0, "Impossible");
    await expectSolved(page);
  });
}
