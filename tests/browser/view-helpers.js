// For the tests of the node, graph, machine and proof views.

import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { button, open, settled } from "./helpers.js";

export const region = (page, name) => page.getByRole("region", { name, exact: true });

/** The paths of the paper's nodes in the naive mutex. */
export const PAPER = {
  2: "u0(1,2)/enter(2)",
  3: "u0(1,2)/enter(2)/enter(1)",
  4: "u0(1,2)/enter(2)/enter(1)/req(2);r1@X[#2]^2",
  5: "u0(1,2)/enter(2)/enter(1)/req(2);b1@X[#2]^2",
  6: "u0(1,2)/enter(2)/enter(1)/req(2);b1@X[#2]^2/req(1);b2@X[#1]^1",
};

/** Opens a link to a file of the project, or to `fields.source`. */
export async function openAt(page, file, fields = {}) {
  const source = file && readFileSync(new URL(`../../${file}`, import.meta.url), "utf8");
  const link = { source, name: "model.cub", memory: "tso", plain: true, ...fields };
  await page.goto("about:blank");
  await open(page, `#v1=${deflateSync(JSON.stringify(link)).toString("base64url")}`);
}

/** Makes moves by hand on the machine. */
export async function move(page, ...labels) {
  for (const label of labels) {
    await button(region(page, "Choose a move"), label).click();
    await settled(page);
  }
}

/** Presses a button and gives the bytes of the file that it saves. */
export async function saved(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
  return readFileSync(await download.path());
}
