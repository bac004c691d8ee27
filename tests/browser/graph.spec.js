import { button, expect, expectAccessible, settled, test } from "./helpers.js";
import { move, openAt, PAPER, region, saved } from "./view-helpers.js";

const FENCED = "examples/naive-mutex-fenced.cub";
const graph = (page) => region(page, "ghb graph");

test("the paper's cycle is drawn in herd7's colours, and each kind can be hidden", async ({
  page,
}) => {
  await openAt(page, FENCED, { node: PAPER[6] });
  await expect(graph(page).locator("[data-event].cycle")).toHaveCount(4);
  await expect(graph(page).locator("[data-edge].cycle")).toHaveCount(4);
  const channels = async (kind) => {
    const line = graph(page).locator(`.${kind} .line`).first();
    const stroke = await line.evaluate((it) => getComputedStyle(it).stroke);
    return stroke.match(/\d+/g).map(Number);
  };
  const [orange, green] = [await channels("fr"), await channels("fence")];
  expect(orange).toEqual(orange.toSorted((a, b) => b - a));
  expect(Math.max(...green)).toBe(green[1]);

  await button(graph(page), "fr").click();
  await expect(graph(page).locator("svg .label text")).toHaveText(["fence", "fence"]);
  await button(graph(page), "fr").click();
  await expect(graph(page).locator("[data-edge]")).toHaveCount(4);
});

test("a write and a read that TSO does not order are shown as such", async ({ page }) => {
  await openAt(page, "examples/naive-mutex.cub", { node: PAPER[6] });
  await expect(graph(page).locator(".label.unordered text")).toHaveText(["no order", "no order"]);
  await expect(graph(page).locator(".cycle")).toHaveCount(0);
});

test("events stay put on the screen from a node to its child", async ({ page }) => {
  const places = async (node) => {
    await openAt(page, FENCED, { node });
    const boxes = ["e1", "e2"].map((name) => page.locator(`[data-event="${name}"] .box`));
    return Promise.all(boxes.map((box) => box.boundingBox()));
  };
  expect(await places(PAPER[5])).toEqual(await places(PAPER[3]));
});

test("fences, locks, groups, pending reads and forgotten events each have a look", async ({
  page,
}) => {
  const source = `type loc = A | B | C | D  array PC[proc] : loc  weak var X : int  weak var Y : int
    init (p) { PC[p] = A && X = 0 && Y = 0 }  unsafe (p) { PC[p] = D }
    transition both ([p]) requires { PC[p] = A } { PC[p] := B; X := 1; Y := 1 }
    transition bump ([p]) requires { PC[p] = B } { PC[p] := C; X := X + 1 }
    transition look ([p]) requires { PC[p] = C && fence() && Y = 1 } { PC[p] := D }`;
  await openAt(page, null, { source, node: "u0(1)/look(1)/bump(1)" });
  await expect(page.locator('[data-event="e1"] .tag')).toHaveText(["fence", "pending"]);
  await expect(page.locator('[data-event="e2"] .tag')).toHaveText(["locked"]);

  await openAt(page, null, { source, node: "u0(1)/look(1)/bump(1)/both(1);o1@Y^1" });
  await expect(page.locator('[data-event="e3"].grouped .access')).toHaveText([
    "W X = 1",
    "W Y = 1",
  ]);
  await expect(page.locator('[data-event="e1"]')).toHaveCSS("opacity", "0.62");
  await expectAccessible(page);
});

test("the graph has a text form, and can be enlarged", async ({ page }) => {
  await openAt(page, FENCED, { node: PAPER[6] });
  await expect(graph(page).getByRole("list", { name: /^Events/ })).toContainText(
    "e3, by process #2 in req(#2): W X[#2] = True",
  );
  await button(page, "In words").click();
  await expect(graph(page).getByRole("list", { name: "Edges" })).toContainText(
    "e3 to e1, fence, on the cycle",
  );
  await expectAccessible(page);

  const small = await graph(page).getByRole("img").boundingBox();
  await button(page, "Enlarge").click();
  const large = await page.getByRole("dialog").getByRole("img").boundingBox();
  expect(large.height).toBeGreaterThan(2 * small.height);
  await expectAccessible(page);
  await page.keyboard.press("Escape");
  await expect(button(page, "Enlarge")).toBeFocused();
});

test("the graph is exported as SVG, PNG and DOT", async ({ page }) => {
  await openAt(page, FENCED, { node: PAPER[6] });
  expect(String(await saved(page, "Export as DOT"))).toContain('e3 -> e1 [label="fence"');

  const png = await saved(page, "Export as PNG");
  expect(String(png.subarray(1, 4))).toBe("PNG");
  expect(png.readUInt32BE(16)).toBeGreaterThan(1000);
  expect(png.length).toBeGreaterThan(20_000);

  const stroke = (line) => line.first().evaluate((it) => getComputedStyle(it).stroke);
  const onPage = await stroke(page.locator(".fr .line"));
  const svg = String(await saved(page, "Export as SVG"));
  await page.goto("about:blank");
  await page.setContent(svg);
  await expect(page.getByText("W X[#2] = True")).toBeVisible();
  expect(await stroke(page.locator(".fr .line"))).toBe(onPage);
});

/** What is in the way of what, in a figure. */
function collisions(svg) {
  const inside = ({ x, y }, it) =>
    x > it.left + 1 && x < it.right - 1 && y > it.top + 1 && y < it.bottom - 1;
  const meet = (a, b) =>
    a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const rects = (selector) =>
    [...svg.querySelectorAll(selector)].map((it) => it.getBoundingClientRect());
  const [boxes, labels] = [rects(".event .box"), rects(".label rect")];
  const found = [];
  svg.querySelectorAll("[data-edge] .line").forEach((line, own) => {
    const { edge } = line.parentNode.dataset;
    const points = Array.from({ length: line.getTotalLength() / 2 }, (_, at) =>
      line.getPointAtLength(2 * at).matrixTransform(line.getScreenCTM()),
    );
    const crosses = (rect) => points.some((point) => inside(point, rect));
    const others = labels.filter((_, index) => index !== own);
    if (boxes.some(crosses)) found.push(`${edge} crosses a box`);
    if (others.some(crosses)) found.push(`${edge} crosses a label`);
    if ([...boxes, ...others].some((it) => meet(it, labels[own])))
      found.push(`${edge}'s label is hidden`);
  });
  return found;
}

for (const [memory, processes] of [
  ["sc", 2],
  ["tso", 3],
  ["pso", 4],
]) {
  test(`edges avoid boxes and labels with ${processes} busy processes under ${memory}`, async ({
    page,
  }) => {
    const run = { processes, initial: [], moves: [] };
    await openAt(page, "examples/lamport.cub", { memory, view: "machine", run });
    const offers = region(page, "Choose a move").locator("ul:not(details *) button");
    for (let made = 0, seed = 7; made < 24; made++) {
      seed = (seed * 31 + 11) % 1009;
      const labels = await offers.allTextContents();
      await move(page, labels[seed % labels.length]);
    }
    await settled(page);
    const figure = region(page, "Execution graph").getByRole("img");
    expect(await figure.locator("[data-edge]").count()).toBeGreaterThan(15);
    expect(await figure.evaluate(collisions)).toEqual([]);
  });
}
