import {
  button,
  expect,
  expectAccessible,
  open,
  runTo,
  settled,
  showTab,
  test,
} from "./helpers.js";
import { move, openAt, region } from "./view-helpers.js";

const unsafe = (page) => page.getByText("This state is unsafe");
const moves = (page) =>
  page.getByRole("list", { name: "Moves", exact: true }).getByRole("listitem");

test("a counterexample plays beside its graph, with each stale read pointed out", async ({
  page,
}) => {
  await open(page, "#example=naive-mutex");
  await runTo(page, "Unsafe");
  await expect(page.getByRole("heading", { name: "The counterexample" })).toBeVisible();
  await expect(unsafe(page)).toBeVisible();
  await moves(page).first().getByRole("button").click();
  const edges = region(page, "Execution graph").locator("[data-edge]");
  await expect(edges).toHaveCount(0);
  await expectAccessible(page);

  await moves(page).filter({ hasText: "stale" }).first().getByRole("button").click();
  await expect(region(page, "What happened")).toContainText(
    /That value is stale: #\d has already written X\[#\d\] := True/,
  );
  await expect(page.getByRole("list", { name: /^Store buffer/ }).getByText("unseen")).toHaveCount(
    1,
  );
  await expect(page.locator(".code-lit").first()).toContainText("transition enter");

  await moves(page).first().getByRole("button").click();
  await button(page, "Next move").click();
  await expect(region(page, "What happened")).toContainText("goes into its store buffer");
  await button(page, "Watch").click();
  await expect(unsafe(page)).toBeVisible();
  await expect(edges.and(page.locator(".fr"))).toHaveCount(2);
  await expectAccessible(page);

  await button(page, "Previous move").click();
  await expect(unsafe(page)).toBeHidden();
  const before = await moves(page).count();
  await button(page, "Take over from here").click();
  await expect(moves(page)).toHaveCount(before - 1);
  await button(page, "Show the counterexample").click();
  await expect(moves(page)).toHaveCount(before);
});

test("the naive mutex is broken by hand, and mended by landing a write", async ({ page }) => {
  await open(page, "#example=naive-mutex");
  await showTab(page, "Machine");
  await move(page, "req(#1)", "req(#2)", "enter(#1)", "enter(#2)");
  await expect(unsafe(page)).toBeVisible();

  await button(page, "Undo move").click();
  await expect(unsafe(page)).toBeHidden();
  await move(page, "land X[#1] of #1");
  await expect(region(page, "Shared memory")).toContainText("X[#1] = True");
  await page.getByText(/other moves are disabled/).click();
  const why = page.getByRole("listitem").filter({ hasText: "enter(#2) is disabled" });
  await expect(why).toContainText("X[#1] = False does not hold");
  await why.getByRole("button").click();
  await expect(page.locator(".code-lit")).toContainText("X[q] = False");
  await expectAccessible(page);
});

test("the keyboard's focus stays with the moves as they are made", async ({ page }) => {
  await open(page, "#example=naive-mutex");
  await showTab(page, "Machine");
  await button(region(page, "Choose a move"), "req(#1)").press("Enter");
  await settled(page);
  await page.keyboard.press("Tab");
  await expect(button(region(page, "Choose a move"), "enter(#1)")).toBeFocused();
});

test("the number of processes, open start values and each ? can be chosen", async ({ page }) => {
  const source = `type colour = Red | Green | Blue  var C : colour  var N : int  var Pick : proc
    init () { C <> Red && N >= 0 }  unsafe (p) { C = Blue && N = 7 && Pick = p && N < 0 }
    transition choose (p) { Pick := ? }`;
  await openAt(page, null, { source, view: "machine" });
  const start = page.getByRole("group", { name: "Start state" });
  await start.getByLabel("Processes").selectOption("3");
  await expect(region(page, "Process #3")).toBeVisible();
  await expect(
    start.getByRole("combobox", { name: "C", exact: true }).getByRole("option"),
  ).toHaveText(["Green", "Blue"]);
  await start.getByRole("combobox", { name: "C", exact: true }).selectOption("Blue");
  await settled(page);
  for (const [typed, kept] of [
    ["7", "7"],
    ["-1", "0"],
  ]) {
    await start.getByRole("textbox").fill(typed);
    await start.getByRole("textbox").blur();
    await expect(region(page, "Shared memory")).toContainText(`C = BlueN = ${kept}`);
  }
  await expect(page.getByText("The start state is outside init")).toBeVisible();
  await expectAccessible(page);

  await region(page, "Choose a move").getByRole("combobox").first().selectOption("#3");
  await move(page, "choose(#1)");
  await expect(region(page, "Shared memory")).toContainText("Pick = #3");
});

test("under PSO each cell has a buffer, and a later write can land first", async ({ page }) => {
  const source = `array PC[proc] : int  weak var X : int  weak var Y : int
    init (p) { PC[p] = 0 && X = 0 && Y = 0 }  unsafe (p) { p@Y = 1 && p@X = 0 }
    transition data ([p]) requires { PC[p] = 0 } { PC[p] := 1; X := 1 }
    transition flag ([p]) requires { PC[p] = 1 } { PC[p] := 2; Y := 1 }`;
  await openAt(page, null, { source, view: "machine", memory: "tso" });
  await move(page, "data(#1)", "flag(#1)");
  await expect(button(page, "land Y of #1")).toBeHidden();

  await openAt(page, null, { source, view: "machine", memory: "pso" });
  await move(page, "data(#1)", "flag(#1)");
  await expect(region(page, "Process #1").getByRole("list", { name: /^Buffer of/ })).toHaveCount(2);
  await move(page, "land Y of #1");
  await expect(unsafe(page)).toBeVisible();
  await expect(region(page, "Process #2")).toContainText("reads X = 0 stale");
  await expectAccessible(page);
});

test("under PSO a store fence is drawn across the queues, and holds later writes back", async ({
  page,
}) => {
  const source = "X86 t\n{}\n P0 ;\n MOV [x],$1 ;\n SFENCE ;\n MOV [y],$1 ;\nexists (x=0)";
  await openAt(page, null, { source, view: "machine", memory: "pso" });
  for (let made = 0; made < 3; made++) {
    await region(page, "Choose a move").getByRole("button", { name: /^p0/ }).click();
    await settled(page);
  }
  const queue = (cell) =>
    page.getByRole("list", { name: `Buffer of ${cell}` }).getByRole("listitem");
  await expect(queue("X")).toHaveText(["1", "store fence"]);
  await expect(queue("Y")).toHaveText(["store fence", "1"]);
  await expect(button(page, "land Y of #1")).toBeHidden();
  await move(page, "land X of #1");
  await expect(queue("Y")).toHaveText(["1"]);
});

test("a link's run opens at its start, and a damaged one stays text", async ({ page }) => {
  const fire = (transition) => ({ transition, namesake: 0, processes: [1], picks: [] });
  const run = { processes: 2, initial: [], moves: [fire("req"), fire("<img src=x>")] };
  await openAt(page, "examples/naive-mutex.cub", { view: "machine", run });
  await expect(page.getByText("move 0 of 1")).toBeVisible();
  await expect(page.getByText("The model has no transition `<img src=x>`")).toBeVisible();

  await openAt(page, "examples/naive-mutex.cub", { view: "machine", run: { moves: "all" } });
  await expect(page.getByText("The machine cannot play this")).toBeVisible();
  await button(page, "Start again").click();
  await move(page, "req(#1)");
});

test("the machine and its graph fit a phone", async ({ page }) => {
  await page.setViewportSize({ width: 390, height: 844 });
  await openAt(page, "examples/naive-mutex.cub", { view: "machine" });
  await move(page, "req(#1)", "req(#2)", "enter(#1)");
  for (const [tab, figure] of [
    ["Machine", ".machine-picture"],
    ["Graph", ".ghb-frame"],
  ]) {
    await showTab(page, tab);
    for (const part of [page.locator(figure), page.locator("html")]) {
      await expect(part).toBeVisible();
      expect(await part.evaluate((it) => it.scrollWidth - it.clientWidth)).toBe(0);
    }
    await expectAccessible(page);
  }
});
