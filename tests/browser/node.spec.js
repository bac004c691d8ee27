import { button, expect, expectAccessible, open, settled, step, test } from "./helpers.js";
import { openAt, PAPER, region } from "./view-helpers.js";

const FENCED = "examples/naive-mutex-fenced.cub";

test("a node's formula marks what changed, in either notation", async ({ page }) => {
  await openAt(page, FENCED, { node: PAPER[2] });
  const formula = region(page, "Formula").getByRole("list");
  await expect(formula.locator("ins code")).toHaveText([
    "PC[#2] = Want",
    "#2@X[#1] = False",
    "#2's writes land before e1",
  ]);
  await expect(formula.locator("del code")).toHaveText(["PC[#2] = Crit"]);

  await button(page, "As in the paper").click();
  await expect(formula.locator("ins code")).toHaveText([
    "PC[#2] = Want",
    "Rd_X(e1, #2, #1)",
    "Val_X(e1, #1) = False",
    "fence(e1, #2)",
  ]);
  await expectAccessible(page);
});

test("a node says what it undid, what it added and by which rules", async ({ page }) => {
  await openAt(page, FENCED, { node: PAPER[5] });
  const story = region(page, "Why it exists");
  await expect(story).toContainText("It undoes req(#2)");
  await expect(story).toContainText("New event e3: #2 writes X[#2] = True");
  await expect(story).toContainText("In this case it comes before e3");
  await expect(story).toContainText("New fence edge e3 → e1");
  await expect(page.locator(".code-lit").first()).toContainText("transition req");
});

test("a dead node names its two values or its cycle", async ({ page }) => {
  const ending = region(page, "What became of it");
  await openAt(page, FENCED, { node: PAPER[4] });
  await expect(ending).toContainText("e2 has to read X[#2] = False, but e3 writes True");
  await expectAccessible(page);

  await openAt(page, FENCED, { node: PAPER[6] });
  await expect(ending).toContainText("e4 –fence→ e2 –fr→ e3 –fence→ e1 –fr→ e4");
  await expectAccessible(page);
});

test("a covered node gives its matching, and a jump to what covers it", async ({ page }) => {
  await open(page, "#example=naive-mutex-fenced");
  const covers = page.getByRole("list", { name: "Covered by" });
  while (!(await covers.isVisible())) await step(page);
  await expect(covers).toContainText("with its #1 as #2 and its #2 as #1");
  await expectAccessible(page);

  const name = await covers.getByRole("button").textContent();
  await covers.getByRole("button").click();
  await settled(page);
  await expect(page.getByRole("heading", { name })).toBeVisible();
  await expect(region(page, "What became of it")).toContainText("expanded");
});

test("pointing at an event, a literal or an edge lights up its counterparts", async ({ page }) => {
  await openAt(page, FENCED, { node: PAPER[5] });
  await button(page, "As in the paper").click();
  const lit = (name) => region(page, name).locator(":is(svg, .formula, .told) [data-lit]");

  await page.locator('[data-event="e3"]').hover();
  await expect(lit("Formula")).toContainText(["Wr_X(e3, #2, #2)", "Val_X'(e3, #2) = True"]);
  await expect(lit("Why it exists").first()).toHaveText("e3");

  await region(page, "Formula").getByText("ghb(e2, e3)").hover();
  await expect(page.locator("[data-edge][data-lit]")).toHaveAttribute("data-edge", "e2>e3");
  await expect(page.locator("[data-event][data-lit]")).toHaveCount(2);

  await page.locator(".label.fence").hover();
  await expect(lit("Formula")).toContainText(["ghb(e3, e1)"]);
  await page.mouse.move(0, 0);
  await expect(page.locator("[data-lit]")).toHaveCount(0);
});

test("a path that no run follows shows the guard at which it failed", async ({ page }) => {
  await openAt(page, "tests/cases/universal_guard_false_alarm.cub");
  const ending = region(page, "What became of it");
  while (!(await ending.textContent()).includes("cannot follow")) await step(page);
  await expect(ending).toContainText("is disabled: Busy[#2] = False does not hold");
  await expect(page.locator(".code-lit-part").first()).toContainText("Busy");
  await expectAccessible(page);
});
