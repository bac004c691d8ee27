import { expect, expectAccessible, open, runTo, showTab, step, test } from "./helpers.js";
import { openAt, region } from "./view-helpers.js";

const clauses = (page, name) => page.getByRole("list", { name }).locator("> li");

test("a safe verdict shows its visited cubes as an invariant", async ({ page }) => {
  await open(page, "#example=naive-mutex-fenced");
  await showTab(page, "Proof");
  await expect(page.getByText("its proof appears here")).toBeVisible();
  await step(page);
  await runTo(page, "Safe");
  await showTab(page, "Proof");

  const invariant = clauses(page, "The invariant");
  await expect(invariant.first()).toContainText(/Never, for any #1 and #2.*PC\[#1\] = Crit/);
  await expect(invariant.nth(1)).toContainText("pending read e1");
  await expect(region(page, "Why it is safe")).toContainText(`${await invariant.count()} kinds`);
  await expectAccessible(page);

  const name = await invariant.nth(1).getByRole("button").textContent();
  await invariant.nth(1).getByRole("button").click();
  await expect(page.getByRole("heading", { name })).toBeVisible();
});

test("the proof lists what it assumes", async ({ page }) => {
  const source = `var X : int  init () { X = 0 }  unsafe () { X = 2 }  invariant () { X = 1 }
    transition up () { X := X + 1 }`;
  await openAt(page, null, { source });
  await runTo(page, "Safe");
  await showTab(page, "Proof");
  await expect(clauses(page, "Assumed, not proved")).toContainText("invariant () { X = 1 }");
});
