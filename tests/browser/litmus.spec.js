import {
  button,
  editor,
  expect,
  expectAccessible,
  memory,
  open,
  openAfresh,
  read,
  runTo,
  setSource,
  settled,
  share,
  step,
  test,
  verdict,
} from "./helpers.js";

const BOTH_ZERO = "0:EAX=0; 1:EAX=0;";

async function openStoreBuffering(page) {
  await open(page);
  await setSource(page, read("examples/sb.litmus"));
  await expect(page.getByRole("table")).toBeVisible();
}

test("the table marks which memory models allow each final state", async ({ page }) => {
  await openStoreBuffering(page);
  await expect(page.locator("tbody tr")).toHaveCount(4);
  await expect(page.locator("tbody tr").first()).toContainText("asked about");
  await expect(page.getByRole("row", { name: BOTH_ZERO }).getByRole("cell")).toHaveText([
    "forbidden",
    "allowed",
    "allowed",
  ]);
  await expect(page.locator("tfoot td")).toHaveText(["never", "sometimes", "sometimes"]);
  await expectAccessible(page);
});

test("an allowed state opens its run", async ({ page }) => {
  await openStoreBuffering(page);
  await button(page, `${BOTH_ZERO} allowed under PSO`).click();
  await expect(page.getByRole("tabpanel", { name: "Machine" })).toContainText("stale");
  await expect(memory(page, "PSO")).toBeChecked();
  await expect(editor(page)).toContainText("X86 SB");
});

test("a forbidden state opens the search that refutes it, and can be linked to", async ({
  page,
}) => {
  await openStoreBuffering(page);
  await button(page, `${BOTH_ZERO} forbidden under SC`).click();
  await expect(verdict(page)).toHaveText(/^Safe/);
  await openAfresh(page, await share(page));
  await expect(page.getByRole("heading", { name: /end with 0:EAX=0; 1:EAX=0/ })).toBeVisible();
  await expect(verdict(page)).toHaveText(/^Safe/);
  await button(page, "Ask the test’s own condition").click();
  await expect(page.getByRole("heading", { name: /its condition holds/ })).toBeVisible();
});

test("a test can be read as a model, opened in the editor and stepped through", async ({
  page,
}) => {
  await openStoreBuffering(page);
  await button(page, "As a model").click();
  await expect(page.getByRole("textbox", { name: "Translation" })).toContainText("number_procs 2");
  await button(page, "Open in the editor").click();
  await expect(editor(page)).toContainText("number_procs 2");
  await step(page, 2);
  await runTo(page, "Unsafe");
});

test("with four threads the code, the state asked about and the graph can all be read", async ({
  page,
}) => {
  await page.setViewportSize({ width: 1366, height: 768 });
  await open(page, "#example=iriw");
  const overflow = () =>
    page.locator(".cm-scroller").evaluate((it) => it.scrollWidth - it.clientWidth);
  expect(await overflow()).toBe(0);
  const asked = button(page, "Any state where the formula holds forbidden under TSO");
  await expect(asked).toBeInViewport();
  await asked.click();
  await expect(verdict(page)).toHaveText(/^Safe/);
  await settled(page);
  expect(await overflow()).toBe(0);
  const figure = page.getByRole("region", { name: "ghb graph" }).getByRole("img");
  await expect(figure).toBeInViewport({ ratio: 1 });
  expect(await figure.evaluate((it) => it.getScreenCTM().a)).toBeGreaterThan(0.8);
});

test("another architecture is named in the message", async ({ page }) => {
  await open(page);
  await setSource(page, read("examples/sb.litmus").replace("X86", "RISCV"));
  await expect(page.getByRole("list", { name: "Problems" })).toContainText(/RISC/);
});
