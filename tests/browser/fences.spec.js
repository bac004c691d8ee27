import {
  button,
  editor,
  expect,
  expectAccessible,
  open,
  openMutex,
  read,
  runTo,
  setSource,
  showTab,
  test,
  verdict,
} from "./helpers.js";

const panel = (page) => page.getByRole("tabpanel", { name: "Fences" });

async function findFences(page) {
  await showTab(page, "Fences");
  await button(page, "Find fences").click();
}

test("a set of fences is applied as one edit that can be undone", async ({ page }) => {
  await open(page, "#example=peterson&memory=pso");
  await runTo(page, "Unsafe");
  await button(page, "Repair with fences").click();
  await expect(panel(page).getByRole("heading", { name: "2 fences" }).first()).toBeVisible();
  await expectAccessible(page);
  await panel(page)
    .getByRole("button", { name: /^Apply/ })
    .first()
    .click();
  await expect(verdict(page)).toHaveText(/^Safe/);
  await editor(page).press("ControlOrMeta+z");
  await runTo(page, "Unsafe");
  await expect(page.getByRole("heading", { name: /critical section/ })).toBeVisible();
});

test("each fence shows the run that it forbids", async ({ page }) => {
  await openMutex(page);
  await findFences(page);
  await expect(panel(page)).toContainText("In the guard of enter, it forbids this run");
  await button(page, "Watch it on the machine").click();
  await expect(page.getByRole("tabpanel", { name: "Machine" })).toContainText("enter(#2)");
  await showTab(page, "Fences");
  await button(page, "Apply: enter").click();
  await expect(editor(page)).toContainText("fence()");
  await button(page, "Undo").click();
  await expect(editor(page)).not.toContainText("fence()");
});

test("a litmus test is repaired in its model", async ({ page }) => {
  await openMutex(page);
  await setSource(page, read("examples/sb.litmus"));
  await findFences(page);
  await panel(page)
    .getByRole("button", { name: /^Apply/ })
    .click();
  await expect(verdict(page)).toHaveText(/^Safe/);
});

test("a safe model needs no fence, and one that is unsafe under SC is past help", async ({
  page,
}) => {
  await open(page, "#example=naive-mutex-fenced");
  await findFences(page);
  await expect(panel(page)).toContainText("safe under TSO as it is");
  await setSource(page, read("examples/naive-mutex.cub").replace("X[p] := True", "X[p] := False"));
  await findFences(page);
  await expect(panel(page)).toContainText("no fence can help");
});

test("a repair that is cut short says that its list may be incomplete", async ({ page }) => {
  await openMutex(page);
  const weak = read("tests/models/endless.cub")
    .replaceAll("var ", "weak var ")
    .replace(/unsafe.*/, "unsafe (p) { p@A = 1 && p@B = 1 && p@C = 1 }")
    .replace(/(transition \w+) \(\)/g, "$1 ([p])");
  await setSource(page, weak);
  await findFences(page);
  await button(page, "Cancel").click();
  await expect(panel(page)).toContainText("may be incomplete");
});
