import {
  button,
  editor,
  expect,
  openMutex,
  read,
  runTo,
  setSource,
  step,
  test,
  verdict,
} from "./helpers.js";

const problems = (page) => page.getByRole("list", { name: "Problems" });
const MODEL = `type loc = Idle | Critical
array Place[proc] : loc
init (p) { Place[p] = Idle }
unsafe (p) { Place[p] = Critical }
transition go (p) { Place[p] := Critical }
`;

test("a misspelt name is marked where it stands, after accents and emoji", async ({ page }) => {
  await openMutex(page);
  await setSource(page, MODEL.replace("unsafe (p) { Place", "(* é 🙂 *) unsafe (p) { Plaec"));
  await expect(problems(page)).toContainText(/Line 4, column \d+/);
  await expect(problems(page)).toContainText("Place");
  await expect(page.locator(".cm-lintRange-error")).toHaveText("Plaec");
  await button(page, "Run").click();
  await expect(verdict(page)).toHaveText(/^No verdict/);
  await problems(page).getByRole("button").click();
  await page.keyboard.insertText("Place");
  await expect(problems(page)).toBeHidden();
  await runTo(page, "Unsafe");
});

test("an empty model gets a message, and stays empty", async ({ page }) => {
  await openMutex(page);
  await setSource(page, "");
  await expect(problems(page)).toContainText("empty");
  await step(page);
  await expect(editor(page)).toHaveText("");
});

test("models and litmus tests are highlighted, nested comments included", async ({ page }) => {
  await openMutex(page);
  await setSource(page, `(* a (* b *) type *)\n${MODEL}`);
  await expect(page.locator(".code-comment")).toHaveText("(* a (* b *) type *)");
  await expect(page.locator(".code-keyword", { hasText: "transition" })).toBeVisible();
  await setSource(page, read("examples/sb.litmus"));
  await expect(page.locator(".code-keyword", { hasText: "MOV" })).toHaveCount(4);
  await expect(page.locator(".code-name", { hasText: "EAX" })).toHaveCount(4);
});

test("keywords and declared names are completed", async ({ page }) => {
  await openMutex(page);
  await setSource(page, MODEL);
  await page.keyboard.type("invar");
  await expect(page.getByRole("option", { name: "invariant" })).toBeVisible();
  await page.keyboard.type("iant (p) { Pla");
  await page.getByRole("option", { name: /^Place/ }).click();
  await expect(editor(page)).toContainText("invariant (p) { Place");
});

test("the selected node's transition is highlighted", async ({ page }) => {
  await openMutex(page);
  await step(page, 2);
  await expect(page.locator(".code-lit").first()).toContainText("transition enter");
});

test("Tab indents, and Escape then Tab leaves the editor", async ({ page }) => {
  await openMutex(page);
  await editor(page).press("Tab");
  await expect(editor(page)).toBeFocused();
  await page.keyboard.press("Escape");
  await page.keyboard.press("Tab");
  await expect(editor(page)).not.toBeFocused();
});
