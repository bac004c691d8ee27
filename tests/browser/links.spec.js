import { deflateSync, inflateSync } from "node:zlib";
import { BadLink, decodeLink } from "../../www/src/links/format.ts";
import { FROZEN } from "./frozen-links.js";
import {
  button,
  editor,
  expect,
  memory,
  node,
  open,
  openAfresh,
  openMutex,
  read,
  runTo,
  SEARCH,
  selectedNode,
  setSource,
  share,
  steer,
  step,
  test,
  tree,
  turnTo,
  verdict,
} from "./helpers.js";

const LIMIT = 1 << 20;
const fragmentOf = (text) => `v1=${deflateSync(text).toString("base64url")}`;
const decode = (fragment) => decodeLink(new URLSearchParams(fragment), LIMIT);
const SMALL = { source: "(* é *)", name: "a.cub", memory: "tso", plain: true, node: "", steps: 0 };

test("Share puts a short link in the address bar and on the clipboard", async ({
  page,
  context,
}) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await openMutex(page);
  await step(page);
  await runTo(page, "Unsafe");
  const link = await share(page);
  expect(link.length).toBeLessThan(1000);
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(link);
});

test("a link opens the same model, memory model and node", async ({ page }) => {
  await open(page, "#example=naive-mutex-fenced&memory=pso");
  await step(page, 4);
  await node(page, /waiting/)
    .last()
    .click();
  const name = await selectedNode(page).getAttribute("aria-label");
  await openAfresh(page, await share(page));
  await expect(editor(page)).toContainText("fence()");
  await expect(memory(page, "PSO")).toBeChecked();
  await expect(selectedNode(page)).toHaveAccessibleName(name);
});

test("a link finds a node that only steering reaches", async ({ page }) => {
  await open(page, "#example=naive-mutex-fenced");
  for (const instance of ["enter(#2)", "enter(#1)", "req(#2)"]) await steer(page, instance);
  await node(page, "e2 reads from e3").click();
  await openAfresh(page, await share(page));
  await expect(selectedNode(page)).toHaveAccessibleName(
    /req\(#2\), e2 reads from e3, values clash/,
  );
  await expect(selectedNode(page)).toHaveAttribute("aria-level", "4");
});

test("a link to a finished search opens on its verdict", async ({ page }) => {
  await open(page, "#example=naive-mutex-fenced");
  await runTo(page, "Safe");
  const name = await selectedNode(page).getAttribute("aria-label");
  await openAfresh(page, await share(page));
  await expect(verdict(page)).toHaveText(/^Safe/);
  await expect(tree(page).locator("strong")).toHaveText("With guessed invariants");
  await expect(selectedNode(page)).toHaveAccessibleName(name);
});

test("a link finds its node even if the search now ends without making it", async ({ page }) => {
  const source = read("examples/naive-mutex.cub");
  const node = "u0(1,2)/enter(2)/enter(1)/req(2);r1@X[#2]^2";
  await open(page, `#${fragmentOf(JSON.stringify({ ...SMALL, source, node, steps: 1000 }))}`);
  await expect(selectedNode(page)).toHaveAccessibleName(/req\(#2\), e2 reads from e3/);
});

test("a link that the checker could not load stays in the address bar", async ({
  page,
  context,
}) => {
  const [{ fragment }] = FROZEN;
  await context.route("**/*.wasm", (route) => route.abort());
  await open(page, fragment);
  await expect(page.getByRole("alert")).toContainText("could not be started");
  await context.unrouteAll();
  await page.reload();
  await expect(selectedNode(page)).toHaveAccessibleName(/ghb cycle/);
});

test("a link made in the machine view holds the run", async ({ page }) => {
  await openMutex(page);
  await runTo(page, "Unsafe");
  await button(page, "Watch it happen").click();
  const link = await share(page);
  const { run } = JSON.parse(inflateSync(Buffer.from(link.split("v1=")[1], "base64url")));
  expect(run.moves.filter(({ transition }) => transition === "enter")).toHaveLength(2);
  await openAfresh(page, link);
  await expect(verdict(page)).toHaveText(/^Unsafe/);
  await expect(page.getByRole("tabpanel", { name: "Machine" })).toContainText("enter(#2)");
});

for (const { what, fragment, under, selected, tab, shows } of FROZEN) {
  test(`a frozen link opens ${what}`, async ({ page }) => {
    await open(page, fragment);
    await expect(page.getByRole("alert")).toHaveCount(0);
    await expect(memory(page, under)).toBeChecked();
    await expect(page.getByRole("tabpanel", { name: tab })).toContainText(shows);
    await turnTo(page, SEARCH);
    await expect(selectedNode(page)).toHaveAccessibleName(selected);
  });
}

test("a bad link gets a message and leaves the editor's text alone", async ({ page }) => {
  await openMutex(page);
  const whole = new URL(await share(page)).hash;
  await setSource(page, "(* my own work *)");
  for (const [fragment, message] of [
    [whole.slice(0, -20), "damaged"],
    [`#${fragmentOf(" ".repeat(200 << 20))}`, "more than a model may"],
    ["#nonsense", "damaged"],
    ["#v2=AAAA", "newer Fencepost"],
    ["#example=missing", "no example named"],
  ]) {
    await page.goto(`./${fragment}`);
    await expect(page.getByRole("alert")).toContainText(message);
    await expect(editor(page)).toHaveText("(* my own work *)");
  }
  await page.goto("about:blank");
  await open(page, whole.slice(0, -20));
  await expect(page.getByRole("alert")).toContainText("damaged");
  await expect(editor(page)).toHaveText("(* my own work *)");
});

test("a link whose node or run is not the model's still opens the model", async ({ page }) => {
  const source = read("examples/naive-mutex.cub");
  await open(page, `#${fragmentOf(JSON.stringify({ ...SMALL, source, node: "no/such(#9)" }))}`);
  await expect(page.getByRole("alert")).toBeVisible();
  await runTo(page, "Unsafe");
  const run = { processes: -1, moves: "none" };
  await open(
    page,
    `#${fragmentOf(JSON.stringify({ ...SMALL, source, node: undefined, view: "machine", run }))}`,
  );
  await expect(verdict(page)).toContainText("Press Run");
  await runTo(page, "Unsafe");
});

test("the snippet embeds a playground that works and stores no draft", async ({ page }) => {
  await open(page, "#example=naive-mutex-fenced");
  await button(page, "Embed").click();
  const field = page.getByRole("textbox", { name: "Snippet" });
  await expect(field).toHaveValue(/^<iframe /);
  const snippet = await field.inputValue();
  await page.route("**/notes.html", (route) =>
    route.fulfill({ contentType: "text/html", body: snippet }),
  );
  await page.goto("notes.html");
  const frame = page.frameLocator("iframe");
  await expect(editor(frame)).toContainText("fence()");
  await runTo(frame, "Safe");
  await expect(button(frame, "Gallery")).toHaveCount(0);
  await expect(frame.getByRole("link", { name: "Open in full" })).toHaveAttribute("href", /#v1=/);
  await editor(frame).press("Space");
  await expect(verdict(frame)).toContainText("Press Step");
  expect(await page.evaluate(() => Object.keys(localStorage).join())).not.toContain("draft");
});

test("the decoder refuses a source one byte past the limit", async () => {
  const holding = (bytes) => fragmentOf(JSON.stringify({ ...SMALL, source: "\n".repeat(bytes) }));
  expect((await decode(holding(LIMIT))).source).toHaveLength(LIMIT);
  await expect(decode(holding(LIMIT + 1))).rejects.toThrow("more than a model may");
});

test("the decoder gives a whole link or a message, whatever is done to a link", async () => {
  let seed = 1;
  const below = (bound) => {
    seed = (seed * 48271) % 0x7fffffff;
    return seed % bound;
  };
  const JUNK = ["", "A", "_", "%", "=", "é", "null", "[", "{", '"', "\\", "1e999", "[[[[[[", "-1"];
  const mangle = (text) => {
    const at = below(text.length);
    return text.slice(0, at) + JUNK[below(JUNK.length)] + text.slice(at + below(12));
  };
  const json = JSON.stringify(SMALL);
  const outcomes = { opened: 0, refused: 0 };
  for (let round = 0; round < 2000; round++) {
    const inTransit = round % 2 === 0;
    const fragment = inTransit
      ? `v1=${mangle(fragmentOf(json).slice(3))}`
      : fragmentOf(mangle(json));
    const link = await decode(fragment).catch((error) => error);
    outcomes[link instanceof BadLink ? "refused" : "opened"]++;
    if (link instanceof BadLink) continue;
    // The checksum lets no change in transit through.
    if (inTransit) expect(link).toEqual(SMALL);
    expect([typeof link.source, typeof link.name, link.memory]).toEqual([
      "string",
      "string",
      "tso",
    ]);
  }
  expect(Math.min(outcomes.opened, outcomes.refused)).toBeGreaterThan(20);
});
