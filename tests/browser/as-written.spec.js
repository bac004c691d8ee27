import {
  editor,
  expect,
  expectAccessible,
  memory,
  open,
  read,
  runTo,
  setSource,
  test,
} from "./helpers.js";

const caveats = (page) => page.getByRole("list", { name: "Caveats" });

async function openCase(page, name) {
  await open(page);
  await setSource(page, read(`tests/cases/as-written/${name}`));
}

test("a locked transition is marked, explains itself, and is named with the verdict", async ({
  page,
}) => {
  await openCase(page, "locked_by_accident.cub");
  const badges = editor(page).getByRole("img", { name: "locked" });
  await expect(badges).toHaveCount(1);
  await runTo(page, "Safe");
  await expect(caveats(page)).toContainText("Locked: enter reads and writes");
  await expectAccessible(page);
  await badges.hover();
  await expect(page.getByRole("tooltip")).toContainText(/reads Lock and writes Lock.*split it/);

  await page.mouse.move(0, 0);
  await setSource(page, read("examples/naive-mutex.cub"));
  await expect(badges).toHaveCount(0);
});

test("a requirement asks whether it can fail, and its tiles say allowed or forbidden", async ({
  page,
}) => {
  await openCase(page, "requirement_fails.litmus");
  await expect(page.getByRole("heading", { name: /requirement fails/ })).toBeVisible();
  await expect(memory(page, "SC")).toHaveAccessibleDescription("forbidden");
  await expect(memory(page, "TSO")).toHaveAccessibleDescription("allowed");
  await runTo(page, "Unsafe");
});

test("a warning on the text is underlined, and comes with the verdict", async ({ page }) => {
  await openCase(page, "case_without_default.cub");
  await expect(page.locator(".cm-lintRange-warning")).toHaveText("X");
  await runTo(page, "Safe");
  await expect(caveats(page)).toContainText("Cubicle");
});

test("a test in which no run passes the filter says so beside its empty table", async ({
  page,
}) => {
  await openCase(page, "no_run_passes_the_filter.litmus");
  await expect(page.getByRole("tabpanel")).toContainText("No run passes the filter");
  await runTo(page, "Safe");
  await expect(caveats(page)).toContainText("No run passes the filter");
});
