import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import {
  expect,
  expectAccessible,
  open,
  runTo,
  SEARCH,
  showTab,
  step,
  test,
  turnTo,
} from "./helpers.js";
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

test("guesses are tagged in the proof, and a retracted one is set apart", async ({ page }) => {
  // It takes more processes to count to six than a small instance has.
  const source = `type count = Zero | One | Two | Three | Four | Five | Six
    var A : bool  var N : count  var Z : bool  array Done[proc] : bool
    init (p) { A = False && N = Zero && Z = False && Done[p] = False }
    unsafe () { A = True && N = Six }  unsafe () { N = Six && Z = True }
    transition count (p) requires { Done[p] = False }
    { Done[p] := True; N := case | N = Zero : One | N = One : Two | N = Two : Three
                                 | N = Three : Four | N = Four : Five | _ : Six }`;
  await openAt(page, null, { source });
  await runTo(page, "Safe");
  await showTab(page, "Proof");
  await expect(clauses(page, "The invariant").filter({ hasText: "guessed" }).first()).toBeVisible();
  const retracted = clauses(page, "Retracted guesses").first();
  await expect(retracted).toContainText("N = Six");
  await expectAccessible(page);

  await retracted.getByRole("button").click();
  await expect(region(page, "Why it exists")).toContainText("This is a guess");
  await expect(region(page, "What became of it")).toContainText("retracted");
});

test("a proof by lemmas says what was counted, and under which memory model", async ({ page }) => {
  const source = readFileSync(new URL("../cases/textbook/rwlock.cub", import.meta.url), "utf8");
  await openAt(page, null, { source });
  await runTo(page, "Safe");
  await showTab(page, "Proof");
  await expect(clauses(page, "What is counted")).toContainText(
    "Readers is always the number of processes #1 with PC[#1] ∈ {RCheck, Read, ROut",
  );
  await expect(region(page, "Why it is safe")).toContainText("This is the proof under PSO");
  await expect(clauses(page, "The invariant").first()).toContainText("guessed");
  await expect(clauses(page, "The invariant").getByRole("button")).toHaveCount(0);
  await expectAccessible(page);
});

test("a list that the reduction has shortened is not called inductive", async ({ page }) => {
  await open(page, "#example=peterson-fenced");
  await runTo(page, "Safe");
  await showTab(page, "Proof");
  await expect(region(page, "Why it is safe")).toContainText("need not be an inductive invariant");
  await expect(region(page, "Why it is safe")).not.toContainText("make this an inductive");
});

for (const example of ["naive-mutex-fenced", "peterson-lock-fenced"]) {
  test(`z3 accepts the certificate that the page saves for ${example}`, async ({ page }) => {
    await open(page, `#example=${example}`);
    await turnTo(page, SEARCH);
    await runTo(page, "Safe");
    await showTab(page, "Proof");
    const saving = page.waitForEvent("download");
    await page.getByRole("button", { name: "Save a certificate" }).click();
    const saved = await saving;
    expect(saved.suggestedFilename()).toBe(`${example}.smt2`);
    const answers = execFileSync("z3", ["-smt2", await saved.path()], { encoding: "utf8" });
    expect(answers).toMatch(/^(unsat\n){5,}$/);
    await expect(region(page, "Why it is safe")).toContainText("This page has not run z3");
    await expectAccessible(page);
  });
}

test("where there is no certificate, the page says why", async ({ page }) => {
  const path = new URL("../cases/assumes_a_view.cub", import.meta.url);
  await openAt(page, null, { source: readFileSync(path, "utf8") });
  await runTo(page, "Safe");
  await showTab(page, "Proof");
  await page.getByRole("button", { name: "Save a certificate" }).click();
  await expect(region(page, "Why it is safe")).toContainText("There is no certificate: the proof");
});
