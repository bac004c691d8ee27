// The first screen and the three activities, on a laptop: each has its own controls, all in view.

import {
  activity,
  button,
  editor,
  expect,
  memory,
  OUTCOMES,
  open,
  openAfresh,
  openMutex,
  read,
  runTo,
  SEARCH,
  setSource,
  share,
  showTab,
  THREADS,
  test,
  tree,
  turnTo,
} from "./helpers.js";
import { press, sidebar } from "./lesson-helpers.js";
import { move, region } from "./view-helpers.js";

test.use({ viewport: { width: 1366, height: 768 } });

const whole = { ratio: 1 };

test("the first screen has a short program and the course, and Run ends on the bug", async ({
  page,
}) => {
  await open(page);
  await expect(editor(page).getByText("critical")).toBeInViewport();
  await expect(page.locator("body")).not.toContainText(/ghb|paper’s|Search tree/);
  await move(page, "Advance thread 1");
  await runTo(page, "Unsafe");
  await expect(page.getByRole("heading", { name: "The counterexample" })).toBeVisible();
  await expect(page.getByText("unseen")).toBeInViewport(whole);
  await expect(region(page, "Shared memory")).toBeInViewport(whole);
  await page.getByRole("link", { name: "Start the course" }).click();
  await expect(sidebar(page).getByRole("link").first()).toBeInViewport();
  await expect(region(page, "Welcome")).toBeHidden();
});

test("each activity is a click from the others, and has only its own controls", async ({
  page,
}) => {
  await open(page, "#example=peterson-lock");
  const own = {
    [OUTCOMES]: page.getByRole("spinbutton", { name: "Laps" }),
    [SEARCH]: button(page, "Step").or(tree(page)),
    [THREADS]: region(page, "Choose a move"),
  };
  for (const name of Object.keys(own)) {
    await turnTo(page, name);
    for (const [other, part] of Object.entries(own)) {
      await (other === name
        ? expect(part.first()).toBeInViewport(whole)
        : expect(part).toHaveCount(0));
    }
    await expect(button(page, "Run")).toBeInViewport();
  }
});

test("a text has only the activities that it can have, and leaving Arm says so", async ({
  page,
}) => {
  const offered = page.getByRole("group", { name: "Activity" }).locator("label");
  await openMutex(page);
  await expect(offered).toHaveText([THREADS, SEARCH]);
  await open(page, "#example=test-in-c");
  await expect(offered).toHaveText([OUTCOMES]);
  await open(page, "#example=two-flags&memory=arm");
  await turnTo(page, THREADS);
  await expect(memory(page, "TSO")).toBeChecked();
  await expect(page.getByText("Arm has axioms but no machine")).toBeVisible();
});

test("a text that is half typed keeps its arrangement, and a whole one gets its own", async ({
  page,
}) => {
  await open(page);
  await setSource(page, "");
  await expect(activity(page, THREADS)).toBeChecked();
  await setSource(page, read("examples/naive-mutex.cub"));
  await expect(activity(page, SEARCH)).toBeChecked();
});

test("beside the lessons a model's moves, memory and graph are in view, and a link keeps the graph", async ({
  page,
}) => {
  await openMutex(page);
  await press(page, "Lessons");
  await turnTo(page, THREADS);
  await move(page, "req(#1)", "req(#2)", "enter(#1)");
  for (const name of ["Choose a move", "Shared memory"]) {
    await expect(region(page, name)).toBeInViewport(whole);
  }
  await showTab(page, "Graph");
  await move(page, "enter(#2)");
  const figure = region(page, "Execution graph").getByRole("img");
  await expect(figure).toBeInViewport(whole);
  await openAfresh(page, await share(page));
  await expect(page.getByRole("tabpanel", { name: "Graph" })).toContainText("enter(#2)");
});

test("Watch it happen plays a model's run", async ({ page }) => {
  await openMutex(page);
  await runTo(page, "Unsafe");
  await button(page, "Watch it happen").click();
  await expect(page.getByText(/^move 1 of/)).toBeVisible();
});
