import {
  button,
  expect,
  node,
  open,
  openMutex,
  read,
  runTo,
  selectedNode,
  setSource,
  settled,
  step,
  test,
  tree,
  verdict,
} from "./helpers.js";

const drawing = (page) => page.getByRole("tree");

async function openFinished(page, example = "naive-mutex") {
  await open(page, `#example=${example}`);
  await step(page);
  await runTo(page, "(Safe|Unsafe)");
}

async function openLarge(page) {
  await openMutex(page);
  await setSource(page, read("tests/models/endless.cub"));
  await step(page);
  await button(page, "Run").click();
  await expect(verdict(page)).toHaveText(/\d,\d{3} expanded/);
  await button(page, "Stop").click();
  await settled(page);
}

test("each fate has a shape of its own", async ({ page }) => {
  await openMutex(page);
  const looks = await tree(page)
    .getByRole("list", { name: "Fates" })
    .locator("path")
    .evaluateAll((paths) =>
      paths.map((path) => path.getAttribute("d") + getComputedStyle(path).strokeDasharray),
    );
  expect(new Set(looks).size).toBe(6);
});

test("the path to a counterexample stands out", async ({ page }) => {
  await openFinished(page);
  await button(page, "Fit the tree").click();
  const depth = await selectedNode(page).getAttribute("aria-level");
  await expect(tree(page).locator("[data-fatal]")).toHaveCount(Number(depth));
  await expect(tree(page).locator("path.fatal")).toHaveAttribute("d", /^M/);
});

test("the filter hides dull nodes and keeps those that teach", async ({ page }) => {
  await openFinished(page, "naive-mutex-fenced");
  await button(page, "Fit the tree").click();
  const before = await node(page).count();
  await expect(node(page, /reads from.*values clash/).first()).toBeVisible();
  await page.getByRole("checkbox", { name: "Hide trivial" }).uncheck();
  await button(page, "Fit the tree").click();
  await expect.poll(() => node(page).count()).toBeGreaterThan(before);
});

test("the arrow keys walk the tree, and Enter collapses a node", async ({ page }) => {
  await openFinished(page);
  await drawing(page).press("Home");
  await expect(selectedNode(page)).toHaveAccessibleName(/^Node 1:/);
  await drawing(page).press("ArrowRight");
  await expect(selectedNode(page)).toHaveAttribute("aria-level", "2");
  await expect(drawing(page)).toHaveAttribute(
    "aria-activedescendant",
    await selectedNode(page).getAttribute("id"),
  );
  await drawing(page).press("ArrowLeft");
  await drawing(page).press("Enter");
  await expect(node(page)).toHaveCount(1);
  await expect(selectedNode(page)).toHaveAttribute("aria-expanded", "false");
  await button(page, "Expand node 1").click();
  await expect(node(page).nth(1)).toBeAttached();
});

test("a large tree draws only what is in view, and pans and zooms", async ({ page }) => {
  await openLarge(page);
  const drawn = await node(page).count();
  expect(drawn).toBeLessThan(200);
  const { x, y, width, height } = await drawing(page).boundingBox();
  await page.mouse.move(x + width / 2, y + height - 40);
  await page.mouse.down();
  await page.mouse.move(x + width / 2, y + 40, { steps: 4 });
  await page.mouse.up();
  expect(await drawing(page).evaluate(({ scrollTop }) => scrollTop)).toBeGreaterThan(200);
  const size = async () => (await node(page).first().boundingBox()).width;
  const before = await size();
  await button(page, "Zoom out").click();
  await expect.poll(size).toBeLessThan(before);
  await drawing(page).press("End");
  await expect(selectedNode(page)).toBeInViewport();
});

test("the view follows the steps only while Follow is on", async ({ page }) => {
  await openLarge(page);
  await page.getByRole("checkbox", { name: "Follow" }).uncheck();
  await step(page);
  await expect(selectedNode(page)).not.toBeInViewport();
  await page.getByRole("checkbox", { name: "Follow" }).check();
  await expect(selectedNode(page)).toBeInViewport();
});

test("the tree can be saved as DOT", async ({ page }) => {
  await openFinished(page);
  const saved = page.waitForEvent("download");
  await button(page, "Save the tree as DOT").click();
  const text = (await (await (await saved).createReadStream()).toArray()).join("");
  expect(text).toMatch(/digraph[\s\S]*enter\(#\d\)/);
});

test("a run that ends in a large tree folds what is off the counterexample's path", async ({
  page,
}) => {
  await openFinished(page, "peterson&memory=pso");
  const shown = async () => Number(await page.locator("[data-nodes]").getAttribute("data-nodes"));
  const folded = await shown();
  await expect(selectedNode(page)).toHaveAccessibleName(/meets init/);
  await expect(selectedNode(page)).toBeInViewport();
  await button(page, "Expand all").click();
  await expect.poll(shown).toBeGreaterThan(folded);
});

test("the path leads from the selected node back to the root", async ({ page }) => {
  await openFinished(page);
  const path = page.getByRole("navigation", { name: "Path to the selected node" });
  const depth = Number(await selectedNode(page).getAttribute("aria-level"));
  await expect(path.getByRole("button")).toHaveCount(depth);
  await expect(path.getByRole("button").last()).toBeInViewport();
  await button(path, "Go to node 1: unsafe").click();
  await expect(selectedNode(page)).toHaveAccessibleName(/^Node 1:/);
  await expect(selectedNode(page)).toBeInViewport();
});

test("a large tree has an overview, which moves the view", async ({ page }) => {
  const overview = page.locator(".tree-overview");
  await openMutex(page);
  await expect(overview).toBeHidden();
  await openLarge(page);
  const { width, height } = await overview.boundingBox();
  await overview.click({ position: { x: width / 2, y: height / 2 } });
  const scrolled = await drawing(page).evaluate((it) => it.scrollTop / it.scrollHeight);
  expect(scrolled).toBeCloseTo(0.5, 1);
});

test("the legend has every fate that is in the tree, and each can be read", async ({ page }) => {
  await open(page, "#example=sense-barrier");
  await runTo(page, "Safe");
  await page.getByRole("checkbox", { name: "Hide trivial" }).uncheck();
  await button(page, "Fit the tree").click();
  const fates = (shapes) => [...new Set(shapes.map(({ classList }) => classList[1]))];
  const listed = await tree(page).locator(".fates .shape").evaluateAll(fates);
  expect(listed.length).toBeGreaterThan(6);
  expect(listed).toEqual(
    expect.arrayContaining(await node(page).locator("svg").evaluateAll(fates)),
  );
  const fills = await tree(page)
    .locator(".fates .shape")
    .evaluateAll((shapes) =>
      shapes.map((shape) => [...shape.children].map((part) => getComputedStyle(part).fill)),
    );
  for (const [body, figure] of fills) expect([figure, "rgb(0, 0, 0)"]).not.toContain(body);
});

test.describe("with a touch screen", () => {
  test.use({ hasTouch: true });

  test("a pinch zooms the tree", async ({ page, context }) => {
    await openFinished(page);
    const size = async () => (await node(page).first().boundingBox()).width;
    const before = await size();
    const { x, y } = await drawing(page).boundingBox();
    const session = await context.newCDPSession(page);
    const touch = (type, spread) =>
      session.send("Input.dispatchTouchEvent", {
        type,
        touchPoints: [-spread, spread].map((dx) => ({ x: x + 150 + dx, y: y + 150 })),
      });
    await touch("touchStart", 100);
    for (const spread of [80, 60, 50]) await touch("touchMove", spread);
    await expect.poll(size).toBeCloseTo(before / 2, 0);
  });
});
