import {
  button,
  editor,
  expect,
  expectAccessible,
  memory,
  node,
  open,
  openMutex,
  read,
  runTo,
  SEARCH,
  selectedNode,
  setSource,
  settled,
  steer,
  step,
  test,
  tree,
  turnTo,
  verdict,
} from "./helpers.js";

const position = (page) => page.getByRole("slider", { name: "Position in the search" });
const everyNode = (page) =>
  node(page).evaluateAll((nodes) => nodes.map((node) => node.getAttribute("aria-label")));

test("the paper's example opens on its question, with editor, tree and node in view", async ({
  page,
}) => {
  await openMutex(page);
  await expect(page.getByRole("heading", { name: /critical section at once\?/ })).toBeVisible();
  await expect(editor(page)).toContainText("transition enter");
  await expect(verdict(page)).toContainText("Press Step");
  for (const part of [
    editor(page),
    selectedNode(page),
    page.getByRole("heading", { name: "Node 1" }),
  ]) {
    await expect(part).toBeInViewport();
  }
  for (const name of ["Step", "Back", "Run", "Stop", "Share"]) {
    await expect(page.getByRole("button", { name })).toHaveCount(1);
  }
});

test("the paper's example is unsafe without its fence and safe with it", async ({ page }) => {
  await open(page, "#example=naive-mutex");
  await runTo(page, "Unsafe");
  await open(page, "#example=naive-mutex-fenced");
  await expect(verdict(page)).toContainText("Press Step");
  await runTo(page, "Safe");
});

test("Step selects the node that it handled, and Back takes the step back", async ({ page }) => {
  await openMutex(page);
  await step(page);
  await expect(selectedNode(page)).toHaveAccessibleName(/^Node 1: .*expanded/);
  const afterOne = await everyNode(page);
  await step(page);
  await expect(selectedNode(page)).toHaveAccessibleName(/enter\(#\d\)/);
  const afterTwo = await everyNode(page);
  expect(afterTwo).not.toEqual(afterOne);
  await button(page, "Back").click();
  await expect.poll(() => everyNode(page)).toEqual(afterOne);
  await expect(selectedNode(page)).toHaveAccessibleName(/^Node 1:/);
  await step(page);
  expect(await everyNode(page)).toEqual(afterTwo);
  await button(page, "Reset").click();
  await expect(node(page)).toHaveCount(1);
});

test("play goes on to the verdict, and the scrubber goes back from it", async ({ page }) => {
  await openMutex(page);
  await page.getByRole("combobox", { name: "Speed" }).selectOption("20");
  await button(page, "Play").click();
  await expect(verdict(page)).toHaveText(/^Unsafe/);
  await expect(selectedNode(page)).toHaveAccessibleName(/meets init/);
  await position(page).press("Home");
  await expect(node(page)).toHaveCount(1);
  await expect(verdict(page)).not.toHaveText(/^Unsafe/);
  await position(page).press("End");
  await expect(verdict(page)).toHaveText(/^Unsafe/);
});

test("keys step, go back and run, but not while they are typing", async ({ page }) => {
  await openMutex(page);
  await page.keyboard.press("s");
  await page.keyboard.press("s");
  await expect(position(page)).toHaveValue("2");
  await page.keyboard.press("b");
  await expect(position(page)).toHaveValue("1");
  await page.keyboard.press("r");
  await expect(verdict(page)).toHaveText(/^Unsafe/);
  await editor(page).press("ControlOrMeta+Home");
  await page.keyboard.type("(* sbrp *)");
  await expect(editor(page)).toContainText("(* sbrp *)");
  await expect(verdict(page)).toContainText("Press Step");
  await page.keyboard.press("ControlOrMeta+Enter");
  await expect(verdict(page)).toHaveText(/^Unsafe/);
});

test("Run guesses invariants on a fresh model, and stepping keeps the paper's search", async ({
  page,
}) => {
  await open(page, "#example=naive-mutex-fenced");
  await runTo(page, "Safe");
  await expect(tree(page).locator("strong")).toHaveText("With guessed invariants");
  await step(page);
  await expect(tree(page).locator("strong")).toHaveText("The plain search");
  await runTo(page, "Safe");
  await expect(tree(page).locator("strong")).toHaveText("The plain search");
  await expect(selectedNode(page)).toHaveAccessibleName(/ghb cycle/);
});

test("a bug that is found forward ends on the machine, and is a click from its backward search", async ({
  page,
}) => {
  await openMutex(page);
  await runTo(page, "Unsafe");
  await expect(page.getByText("This state is unsafe")).toBeInViewport();
  await turnTo(page, SEARCH);
  await expect(tree(page).getByRole("listitem").filter({ hasText: "enter(#" })).toHaveCount(2);
  await expectAccessible(page);
  for (const name of ["Step", "Back", "Run", "Stop", "Share"]) {
    await expect(page.getByRole("button", { name })).toHaveCount(1);
  }
  await button(page, "Find it with the tree").click();
  await expect(selectedNode(page)).toHaveAccessibleName(/meets init/);
});

test("steering reproduces the paper's nodes 1 to 6", async ({ page }) => {
  await open(page, "#example=naive-mutex-fenced");
  for (const [instance, reached] of [
    ["enter(#2)", "enter(#2), waiting"],
    ["enter(#1)", "enter(#1), waiting"],
    ["req(#2)", "req(#2), e2 comes before e3, waiting"],
    ["req(#1)", "req(#1), e1 comes before e4, ghb cycle"],
  ]) {
    await steer(page, instance);
    expect(await selectedNode(page).getAttribute("aria-label")).toContain(`: ${reached}`);
  }
  await expect(selectedNode(page)).toHaveAttribute("aria-level", "5");
  await button(page, "Fit the tree").click();
  await expect(node(page, "req(#2), e2 reads from e3, values clash")).toBeVisible();
  await runTo(page, "Safe");
});

test("steering after Back replaces the later steps and keeps the earlier ones", async ({
  page,
}) => {
  await openMutex(page);
  await steer(page, "enter(#2)");
  await steer(page, "enter(#1)");
  await button(page, "Back").click();
  await node(page, "enter(#1), waiting").click();
  await steer(page, "req(#1)");
  await expect(position(page)).toHaveAttribute("max", "2");
  await expect(node(page, "enter(#1), expanded")).toHaveAttribute("aria-level", "2");
  await expect(node(page, "enter(#2), waiting").last()).toHaveAttribute("aria-level", "2");
});

test("the three verdicts stand side by side, each a click from its search", async ({ page }) => {
  await openMutex(page);
  await expect(memory(page, "SC")).toHaveAccessibleDescription("safe");
  await expect(memory(page, "TSO")).toHaveAccessibleDescription("unsafe");
  await expect(memory(page, "PSO")).toHaveAccessibleDescription("unsafe");
  await runTo(page, "Unsafe");
  await memory(page, "SC").check();
  await expect(verdict(page)).toHaveText(/^Safe/);
});

test("a safe verdict that rests on nothing comes with a warning", async ({ page }) => {
  await openMutex(page);
  await setSource(
    page,
    "var X : bool\ninit () { X = True && X = False }\nunsafe () { X = True }\ntransition t () { X := True }",
  );
  await runTo(page, "Safe");
  await expect(page.getByRole("list", { name: "Caveats" })).toContainText("init");
});

test("Stop ends a search that would not end, and Run takes it up again", async ({ page }) => {
  await openMutex(page);
  await setSource(page, read("tests/models/endless.cub"));
  await step(page);
  let reached = 1;
  for (let round = 0; round < 2; round++) {
    await button(page, "Run").click();
    await expect
      .poll(async () => Number(await position(page).inputValue()))
      .toBeGreaterThan(reached);
    await button(page, "Stop").click();
    await expect(verdict(page)).toHaveText(/^Unknown.*stopped/);
    await settled(page);
    reached = Number(await position(page).inputValue());
  }
});

test("an edit during a run ends it, and no verdict is shown for the old text", async ({ page }) => {
  await openMutex(page);
  await setSource(page, read("tests/models/endless.cub"));
  await button(page, "Run").click();
  await expect(verdict(page)).toHaveText(/^Searching/);
  await setSource(page, read("examples/naive-mutex.cub"));
  await expect(verdict(page)).toContainText("Press Step");
  await runTo(page, "Unsafe");
});

for (const [how, die] of Object.entries({
  throws: () =>
    setTimeout(() => {
      throw new Error("test");
    }),
  vanishes: () => setTimeout(close),
})) {
  test(`a worker that ${how} is reported and replaced`, async ({ page }) => {
    await openMutex(page);
    await step(page);
    await page.workers()[0].evaluate(die);
    await expect(page.getByRole("alert")).toContainText("stopped unexpectedly");
    await expect(editor(page)).toContainText("transition enter");
    await runTo(page, "Unsafe");
  });
}
