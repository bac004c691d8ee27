import {
  activity,
  button,
  expect,
  expectAccessible,
  open,
  openMutex,
  runTo,
  SEARCH,
  selectedNode,
  setSource,
  showTab,
  step,
  test,
  tree,
  turnTo,
} from "./helpers.js";

const widthOf = async (part) => (await part.boundingBox()).width;

test("the panes resize by mouse and by keyboard, and keep their size", async ({ page }) => {
  await openMutex(page);
  const before = await widthOf(tree(page));
  await page.getByRole("separator", { name: "Resize the editor" }).hover();
  await page.mouse.down();
  await page.mouse.move(250, 500);
  await page.mouse.up();
  await expect.poll(() => widthOf(tree(page))).toBeGreaterThan(before + 100);
  const dragged = await widthOf(tree(page));
  await page.getByRole("separator", { name: "Resize the details" }).press("ArrowRight");
  await expect.poll(() => widthOf(tree(page))).toBeGreaterThan(dragged);
  const after = await widthOf(tree(page));
  await page.reload();
  await expect.poll(() => widthOf(tree(page))).toBe(after);
});

test("on a phone nothing spills sideways, and the controls stay in view", async ({ page }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  await openMutex(page);
  await expect(selectedNode(page)).toBeInViewport();
  await step(page, 3);
  await runTo(page, "Unsafe");
  await button(page, "Watch it happen").click();
  await expect(button(page, "Next move")).toBeInViewport();
  for (const tab of ["Machine", "Graph", "Fences", "Node"]) {
    await showTab(page, tab);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    await expect(button(page, "Run")).toBeInViewport();
    await expect(activity(page, SEARCH)).toBeInViewport();
  }
  await expectAccessible(page);
});

test("the theme follows the system until it is chosen, and the choice is kept", async ({
  page,
}) => {
  const paper = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  await openMutex(page);
  const light = await paper();
  await page.emulateMedia({ colorScheme: "dark" });
  const dark = await paper();
  expect(dark).not.toBe(light);
  await button(page, "Switch between light and dark").click();
  await page.reload();
  await expect.poll(paper).toBe(light);
});

test("the arrow keys move between the tabs", async ({ page }) => {
  await openMutex(page);
  await page.getByRole("tab", { name: "Node" }).press("ArrowLeft");
  await expect(page.getByRole("tab", { name: "Proof", selected: true })).toBeFocused();
});

test("axe finds no fault from the first screen to a verdict", async ({ page }) => {
  await open(page);
  await expectAccessible(page);
  await turnTo(page, SEARCH);
  await step(page, 4);
  await expectAccessible(page);
  await runTo(page, "Unsafe");
  await expectAccessible(page);
  await open(page, "#example=naive-mutex-fenced");
  await runTo(page, "Safe");
  await expectAccessible(page);
});

test("axe finds no fault in problems, messages, dialogs or the embed view", async ({ page }) => {
  await openMutex(page);
  await setSource(page, "var X == 1");
  await page.goto("./#nonsense");
  await expect(page.getByRole("alert")).toBeVisible();
  await expectAccessible(page);
  for (const name of [/^Drafts/, "Embed"]) {
    await page.getByRole("button", { name }).click();
    await expectAccessible(page);
    await page.keyboard.press("Escape");
    await expect(page.getByRole("button", { name })).toBeFocused();
  }
  await open(page, "#embed&example=naive-mutex");
  await expect(page.getByRole("link", { name: "Open in full" })).toBeVisible();
  await expectAccessible(page);
});
