// Writing a program: colours, indentation, completion, what is shared, templates and files.

import { TEMPLATES } from "../../www/src/drafts/templates.ts";
import {
  button,
  editor,
  expect,
  expectAccessible,
  open,
  runTo,
  setSource,
  settled,
  test,
} from "./helpers.js";
import { saved } from "./view-helpers.js";

const COUNTER = `/* é 🙂 */ shared int count;
threads 2 {
  int mine = 1; // count
  count += mine;
}
`;

const lines = (page) => editor(page).locator(".cm-line").allTextContents();

test("a program is coloured, and each use of a shared name is marked", async ({ page }) => {
  await open(page);
  await setSource(page, COUNTER);
  await expect(editor(page).locator(".code-comment")).toHaveText(["/* é 🙂 */", "// count"]);
  await expect(editor(page).locator(".code-keyword")).toHaveText([
    "shared",
    "int",
    "threads",
    "int",
  ]);
  await expect(page.locator(".code-shared")).toHaveText(["count", "count"]);
});

test("pointing at a statement lists its steps", async ({ page }) => {
  await open(page);
  await setSource(page, COUNTER);
  await page.locator(".code-shared").last().hover();
  const tip = page.getByRole("tooltip");
  await expect(tip).toContainText("2 steps, and other threads can come between them");
  await expect(tip.getByRole("listitem")).toHaveText(["load count", "store count"]);
  await expectAccessible(page);
});

test("lines are indented as they are typed", async ({ page }) => {
  await open(page);
  await setSource(page, "shared int x;\n");
  await page.keyboard.type("threads 2 {\nif (x == 0)\nx = 1;\nloop {\nx++;\n}\n}");
  expect(await lines(page)).toEqual([
    "shared int x;",
    "threads 2 {",
    "  if (x == 0)",
    "    x = 1;",
    "  loop {",
    "    x++;",
    "  }",
    "}",
  ]);
});

test("names and keywords are completed in a program that is not yet whole", async ({ page }) => {
  await open(page);
  await setSource(page, "shared int tickets;\nthreads any {\n");
  await page.keyboard.type("fetc");
  await page.getByRole("option", { name: "fetch_add" }).click();
  await page.keyboard.type("(tic");
  await page.getByRole("option", { name: /^tickets/ }).click();
  await expect(editor(page)).toContainText("fetch_add(tickets");
});

test("a program's error is marked where it stands", async ({ page }) => {
  await open(page);
  await setSource(page, COUNTER.replace("count +=", "cuont +="));
  await expect(page.locator(".cm-lintRange-error")).toHaveText("cuont");
  await expect(page.getByRole("list", { name: "Problems" })).toContainText("Line 4, column 3");
});

test("each template runs as it is, and New loses no draft", async ({ page }) => {
  await open(page);
  await setSource(page, COUNTER);
  for (const { title, name } of TEMPLATES) {
    await button(page, "New").click();
    await page.getByRole("dialog").getByRole("button", { name: title }).click();
    await expect(page.getByRole("heading", { name })).toBeVisible();
    await settled(page);
    await runTo(page, name.endsWith(".litmus") ? "Unsafe" : "Safe");
  }
  await page.reload();
  await expect(editor(page)).toContainText("count += mine");
});

test("a program is told by its text, saved as .fp, and shown as a model", async ({ page }) => {
  await open(page);
  const chooser = page.waitForEvent("filechooser");
  await button(page, "Open").click();
  await (await chooser).setFiles({ name: "mine.cub", mimeType: "", buffer: Buffer.from(COUNTER) });
  await expect(button(page, "Program")).toBeVisible();
  const download = page.waitForEvent("download");
  expect((await saved(page, "Save")).toString()).toBe(COUNTER);
  expect((await download).suggestedFilename()).toBe("mine.fp");
  await button(page, "As a model").click();
  await expect(page.getByRole("textbox", { name: "Translation" })).toContainText("number_procs 2");
  await button(page, "Open in the editor").click();
  await expect(editor(page)).toContainText("number_procs 2");
  await runTo(page, "Safe");
});
