import {
  button,
  editor,
  expect,
  memory,
  open,
  openAfresh,
  read,
  runTo,
  setSource,
  settled,
  share,
  test,
} from "./helpers.js";

const MINE = `(* my own work *)\n${read("examples/naive-mutex-fenced.cub")}`;
const MARKUP = '<img src=x onerror="document.title=1">';

async function pick(page, name, buffer) {
  const chooser = page.waitForEvent("filechooser");
  await button(page, "Open").click();
  await (await chooser).setFiles({ name, mimeType: "text/plain", buffer });
  await settled(page);
}

async function prepend(page, text) {
  await editor(page).press("ControlOrMeta+Home");
  await page.keyboard.insertText(text);
  await settled(page);
}

async function showDrafts(page) {
  await page.getByRole("button", { name: /^Drafts/ }).click();
  return page.getByRole("dialog").getByRole("listitem");
}

test("a draft survives a reload, with its memory model, even if it began as an example", async ({
  page,
}) => {
  await open(page, "#example=naive-mutex");
  await setSource(page, MINE);
  await memory(page, "PSO").check();
  await page.reload();
  await expect(editor(page)).toContainText("my own work");
  await expect(memory(page, "PSO")).toBeChecked();
});

test("an edit after Share is what a reload brings back", async ({ page }) => {
  await open(page);
  await setSource(page, MINE);
  await share(page);
  await prepend(page, "(* later *)");
  await page.reload();
  await expect(editor(page)).toContainText("(* later *)");
});

test("opening and editing an example or a link leaves the draft whole", async ({ page }) => {
  await open(page);
  const link = await share(page);
  await setSource(page, MINE);
  for (const address of ["./#example=naive-mutex", link]) {
    await page.goto(address);
    await expect(editor(page)).not.toContainText("my own work");
    await prepend(page, "(* something else *)");
  }
  const drafts = await showDrafts(page);
  await expect(drafts).toHaveCount(3);
  await drafts.last().getByRole("button").first().click();
  await expect(editor(page)).toContainText("my own work");
});

test("an edit updates its draft, and a paste over the whole text starts another", async ({
  page,
}) => {
  await open(page);
  await prepend(page, "(* one *)");
  await prepend(page, "(* two *)");
  await setSource(page, MINE);
  const drafts = await showDrafts(page);
  await expect(drafts).toHaveText([/untitled.*my own work/, /two-flags.fp/]);
  await drafts.last().getByRole("button").first().click();
  await expect(editor(page)).toContainText("(* two *)(* one *)");
});

test("two tabs that edit one draft each keep their text", async ({ page, context }) => {
  await open(page);
  await setSource(page, MINE);
  const other = await context.newPage();
  await open(other);
  await prepend(other, "(* second tab *)");
  await prepend(page, "(* first tab *)");
  await Promise.all([page.reload(), other.reload()]);
  await expect(editor(page)).toContainText("first tab");
  await expect(editor(other)).toContainText("second tab");
});

test("a draft stored in version 1 opens, and one that cannot be read is left alone", async ({
  page,
}) => {
  await open(page);
  await page.evaluate(() => {
    localStorage["fencepost.draft.1-2"] =
      '{"version":1,"name":"old.cub","source":"(* frozen *)","memory":"pso","saved":1700000000000}';
    localStorage["fencepost.draft.3-4"] = "{broken";
  });
  await page.reload();
  await expect(editor(page)).toHaveText("(* frozen *)");
  await expect(memory(page, "PSO")).toBeChecked();
  const drafts = await showDrafts(page);
  await button(drafts, "Delete").click();
  await button(drafts, "Delete for good").click();
  await expect(drafts).toHaveCount(0);
  expect(await page.evaluate(() => localStorage["fencepost.draft.3-4"])).toBe("{broken");
});

test("a full storage is reported, and the text stays in the editor", async ({ page }) => {
  await open(page);
  await page.evaluate(() => {
    Storage.prototype.setItem = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  await setSource(page, MINE);
  await expect(page.getByRole("alert")).toContainText("no room for your draft");
  await runTo(page, "Safe");
});

test("storage that is blocked is not called full", async ({ page }) => {
  await page.addInitScript(() => {
    Object.defineProperty(window, "localStorage", {
      get() {
        throw new DOMException("Access is denied.", "SecurityError");
      },
    });
  });
  await open(page);
  await setSource(page, MINE);
  await expect(page.getByRole("alert")).toContainText("does not let this page store your draft");
  await runTo(page, "Safe");
});

test("a file opens by picker whatever its encoding, and can be saved", async ({ page }) => {
  await open(page);
  const text = `(* café *)\n${MINE}`;
  await pick(page, "latin.cub", Buffer.from(text.replaceAll("\n", "\r"), "latin1"));
  await expect(editor(page)).toContainText("café");
  await pick(page, "wide.cub", Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"));
  await expect(page.getByRole("heading", { name: "wide.cub" })).toBeVisible();
  await runTo(page, "Safe");
  const saving = page.waitForEvent("download");
  await button(page, "Save").click();
  const saved = await saving;
  expect(saved.suggestedFilename()).toBe("wide.cub");
  expect(Buffer.concat(await (await saved.createReadStream()).toArray()).toString()).toBe(text);
});

test("a file dropped on the editor opens in place of its text", async ({ page }) => {
  await open(page);
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "dropped.cub"));
    return transfer;
  }, MINE);
  await editor(page).dispatchEvent("drop", { dataTransfer });
  await expect(page.getByRole("heading", { name: "dropped.cub" })).toBeVisible();
  await runTo(page, "Safe");
});

test("a huge file and a binary one are refused, and the text stays", async ({ page }) => {
  await open(page);
  await pick(page, "huge.cub", Buffer.alloc(10 << 20, " "));
  await expect(page.getByRole("alert")).toContainText(/huge.cub was not opened.*MB/);
  await pick(page, "photo.cub", Buffer.from([137, 80, 78, 71, 13, 10, 26, 10, 0, 0, 0, 0, 13]));
  await expect(page.getByRole("alert")).toContainText("not a text file");
  await expect(editor(page)).toContainText("flag[me] = true");
});

test("markup in a model, a file name or a link stays text", async ({ page }) => {
  await open(page);
  await pick(page, `${MARKUP}.cub`, Buffer.from(`${MARKUP}\n${MINE}`));
  await openAfresh(page, await share(page));
  await expect(page.getByRole("heading", { name: MARKUP })).toBeVisible();
  await expect(editor(page)).toContainText(MARKUP);
  await prepend(page, MARKUP);
  await page.goto(`./#example=${encodeURIComponent(MARKUP)}`);
  await expect(page.getByRole("alert")).toContainText(MARKUP);
  await expect(await showDrafts(page)).toContainText(MARKUP);
  await expect(page.locator("img[src=x]")).toHaveCount(0);
  await expect(page).toHaveTitle("Fencepost");
});
