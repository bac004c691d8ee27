// Arm, C11 and the user's own axioms: verdicts, bounds, executions, cycles, races and links.

import {
  activity,
  button,
  editor,
  expect,
  expectAccessible,
  memory,
  OUTCOMES,
  open,
  openAfresh,
  read,
  runTo,
  setSource,
  share,
  showTab,
  THREADS,
  test,
  turnTo,
  verdict,
} from "./helpers.js";
import { openAt, region, saved } from "./view-helpers.js";

test.use({ viewport: { width: 1366, height: 768 } });

const axioms = (page) => page.getByRole("textbox", { name: "Axioms" });
const graph = (page) => region(page, "Execution graph");
const caveats = (page) => page.getByRole("list", { name: "Caveats" });
const tile = (page, name, text) => expect(memory(page, name)).toHaveAccessibleDescription(text);

const unfold = (page) => page.getByRole("button", { name: /^Read or edit the axioms/ }).click();

async function setAxioms(page, text) {
  await axioms(page).click();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

test("one program has five verdicts side by side, and a model has three", async ({ page }) => {
  await open(page, "#example=flag-plain&memory=tso");
  const expected = { SC: "safe", TSO: "safe", PSO: "unsafe", Arm: "unsafe", C11: "data race" };
  for (const [name, text] of Object.entries(expected)) await tile(page, name, text);
  await memory(page, "Arm").check();
  await expect(verdict(page)).toHaveText(/^Unsafe .*reader fails at line/);
  await expect(activity(page, OUTCOMES)).toBeChecked();
  await expect(button(page, "Step")).toBeHidden();
  await expect(page.getByRole("tab")).toHaveText(["Execution"]);
  await memory(page, "TSO").check();
  await expect(verdict(page)).toHaveText(/^Safe/);
  await memory(page, "Arm").check();
  await setSource(page, read("examples/naive-mutex.cub"));
  await expect(page.getByRole("group", { name: "Memory model" }).getByRole("radio")).toHaveCount(3);
  await expect(memory(page, "TSO")).toBeChecked();
  await runTo(page, "Unsafe");
});

test("a race shows its two accesses in the graph and the editor, and what would order them", async ({
  page,
}) => {
  await open(page, "#example=flag-plain");
  await runTo(page, "Unsafe A data race");
  await expect(page.locator(".code-culprit").first()).toBeVisible();
  expect(await editor(page).locator(".cm-line:has(.code-culprit)").count()).toBe(2);
  await expect(graph(page).locator(".edge.race .line")).toHaveCount(1);
  await expect(page.getByRole("tabpanel")).toContainText(/release.*acquire/);
  await expectAccessible(page);
});

test("a forbidden outcome has its axiom, and its cycle down to base relations", async ({
  page,
}) => {
  await open(page, "#example=flag-release-acquire");
  await runTo(page, "Safe");
  await expect(page.getByRole("tabpanel")).toContainText("breaks the axiom coherence");
  const cycle = page.getByRole("list", { name: "The cycle" });
  await expect(cycle).toContainText(
    /–hb→.*–sw→.*–rf→.*The second reads what the first wrote.*–fr→/,
  );
  await expect(page.locator(".code-culprit")).toHaveCount(0);
  await unfold(page);
  await expect(region(page, "Axioms").locator(".code-lit")).toContainText(["as coherence"]);
  await cycle.getByText("–sw→").hover();
  await expect(graph(page).locator(".edge.rf[data-edge][data-lit]")).toHaveCount(1);
  await expect(graph(page).locator(".edge.sw .line")).toHaveCount(0);
  await button(graph(page), "sw").click();
  await expect(graph(page).locator(".edge.sw .line")).toHaveCount(1);
  expect((await saved(page, "Export as DOT")).toString()).toContain('label="po"');
  await expectAccessible(page);
});

test("the broken axiom is drawn even if the editor has not yet heard that it is on screen", async ({
  page,
}) => {
  await page.addInitScript(() => {
    IntersectionObserver.prototype.observe = () => {};
  });
  await open(page, "#example=flag-release-acquire");
  await expect(page.getByRole("tabpanel")).toContainText("breaks the axiom coherence");
  await unfold(page);
  const lit = region(page, "Axioms").locator(".code-lit");
  await expect(lit).toContainText(["as coherence"]);
  await expect(lit).toBeInViewport();
});

test("the other candidates can be paged through", async ({ page }) => {
  await open(page, "#example=orders-seqlock");
  await expect(page.getByText(/^1 of \d+/)).toBeVisible();
  const first = await graph(page).locator(".ghb-text").textContent();
  await button(page, "Next").click();
  await expect(page.getByText(/^2 of \d+/)).toBeVisible();
  await expect(graph(page).locator(".ghb-text")).not.toHaveText(first);
});

test("only what can happen comes with advice on mending it", async ({ page }) => {
  const lock = (order) =>
    `shared atomic bool held;\nthreads 2 { while (swap(held, true, ${order})) {} critical; held = false; }`;
  await openAt(page, null, { source: lock("relaxed"), memory: "c11" });
  await expect(page.locator(".advice")).toContainText("acquire");
  await setSource(page, lock("acquire"));
  await expect(page.getByText("since it breaks the axiom")).toBeVisible();
  await expect(page.locator(".advice")).toHaveCount(0);
});

test("a failure that is no race has advice, and a hang that axioms cannot see is pointed out", async ({
  page,
}) => {
  const lock = "shared int held;\nthreads 2 { while (swap(held, 1) == 1) {} critical;\nheld = 0; }";
  await openAt(page, null, { source: lock, memory: "arm" });
  await expect(page.locator(".advice")).toContainText("a release at line 3");
  await expect(page.getByText("stands for plain data that the lock guards")).toBeVisible();
  await setSource(
    page,
    "shared atomic int x;\nthreads 2 { if (choose()) x = 1; await(x == 1); assert(x == 1); }",
  );
  await expect(verdict(page)).toHaveText(/^Safe/);
  await expect(caveats(page)).toContainText("can hang under SC");
});

test("a check that a bound cuts off is never safe, and raising the bound finds the bug", async ({
  page,
}) => {
  const source = "shared atomic int x;\nthreads any { assert(fetch_add(x, 1) < 2); }";
  await openAt(page, null, { source, memory: "c11" });
  await expect(verdict(page)).toHaveText(/^Unknown .*any taken as 2 threads/);
  await expect(caveats(page)).toContainText("This is no proof");
  await tile(page, "C11", "bounded");
  await page.getByRole("spinbutton", { name: "Threads" }).fill("3");
  await page.keyboard.press("Enter");
  await expect(verdict(page)).toHaveText(/^Unsafe/);
  await openAfresh(page, await share(page));
  await expect(verdict(page)).toHaveText(/^Unsafe/);
});

test("a long check can be stopped", async ({ page }) => {
  const source = "shared atomic int x;\nthreads 9 { fetch_add(x, 1); fetch_add(x, 1); }";
  await openAt(page, null, { source, memory: "c11" });
  await expect(verdict(page)).toHaveText(/^Judging: [1-9]/);
  await button(page, "Stop").click();
  await expect(verdict(page)).toHaveText(/^Unknown The check was stopped/);
});

test("what axioms cannot judge is refused with its line", async ({ page }) => {
  await openAt(page, null, {
    source: "shared int x;\nthreads 2 { atomic { x++; } }",
    memory: "arm",
  });
  await expect(verdict(page)).toHaveText(/^No verdict\. Line 2: .*swap/);
});

test("a C test opens under C11, and each cell of its table has its reason", async ({ page }) => {
  await open(page);
  await setSource(page, read("examples/test-in-c.litmus"));
  await expect(memory(page, "C11")).toBeChecked();
  await button(page, "1:r0=1; 1:r1=0; forbidden under TSO").click();
  await expect(verdict(page)).toHaveText(/^Safe/);
  await expect(page.getByRole("tabpanel")).toContainText("breaks the axiom tso");
  await showTab(page, "Final states");
  await expectAccessible(page);
  await button(page, "1:r0=1; 1:r1=0; allowed under Arm").click();
  await expect(page.getByRole("heading", { name: "An allowed execution" })).toBeVisible();
  await expect(graph(page)).toContainText("R flag = 1");
});

test("a pointer in a C thread opens no comment", async ({ page }) => {
  await open(page);
  await setSource(
    page,
    "C t (* a *)\n{}\nP0 (int* x) {\n  if (*x) { *x = 1; } // b\n}\nexists (x=1)",
  );
  await expect(page.locator(".editor-pane .code-comment")).toHaveText(["(* a *)", "// b"]);
});

test("an edit to the axioms changes the table, and a draft and a link keep it", async ({
  page,
}) => {
  await open(page, "#example=test-on-arm");
  const cell = button(page, "1:X0=1; 1:X3=0; allowed under Arm");
  await tile(page, "Arm", "forbidden");
  await expect(cell).toBeHidden();
  const shipped = read("crate/src/languages/cat/models/arm.cat");
  await unfold(page);
  await setAxioms(page, shipped.replace("let dob = addr | data", "let dob = data"));
  await expect(cell).toBeVisible();
  await expect(caveats(page)).toContainText("your own axioms");
  await page.reload();
  await expect(cell).toBeVisible();
  await openAfresh(page, await share(page));
  await expect(cell).toBeVisible();
  await button(page, "Restore").click();
  await tile(page, "Arm", "forbidden");
  await expect(caveats(page)).toBeHidden();
});

test("a fault in the axioms is marked in place, and another example has none of the edit", async ({
  page,
}) => {
  await open(page, "#example=flag-release-acquire");
  await unfold(page);
  await setAxioms(page, "acyclic po | fro as order");
  await expect(page.getByRole("list", { name: "Problems in the axioms" })).toContainText(
    "column 14",
  );
  await expect(region(page, "Axioms").locator(".cm-lintRange-error")).toHaveText("fro");
  await expect(verdict(page)).toHaveText(/^No verdict/);
  await open(page, "#example=orders-spinlock");
  await expect(verdict(page)).toHaveText(/^Safe/);
  await unfold(page);
  await expect(axioms(page)).toContainText("RC11");
});

test("TSO can be judged by its axioms, and then run on its machine again", async ({ page }) => {
  await open(page, "#example=sb-fenced");
  await unfold(page);
  await expect(verdict(page)).toHaveText(/^Safe/);
  await setAxioms(page, "acyclic po-loc | rf | co | fr as coherence");
  await expect(verdict(page)).toHaveText(/^Unsafe/);
  await turnTo(page, THREADS);
  await runTo(page, "Safe");
});

test("terms that are not what a link may hold are refused", async ({ page }) => {
  const usual = { byAxioms: false, axioms: {}, threads: 2, laps: 2 };
  for (const change of [{ threads: 0 }, { laps: 1e9 }, { axioms: { arm: 1 } }, { axioms: null }]) {
    await openAt(page, "examples/flag-plain.fp", { terms: { ...usual, ...change } });
    await expect(page.getByRole("alert")).toContainText("damaged");
  }
});
