import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, open, runTo, selectedNode, setSource, step, test } from "./helpers.js";

const corpus = process.env.FENCEPOST_CORPUS;

for (const [file, word] of [
  ["lamport_N.cub", "Safe"],
  ["lamport_N_us.cub", "Unsafe"],
]) {
  test(`${file}, pasted into the editor, is stepped and then run to ${word}`, async ({ page }) => {
    test.skip(!corpus, "FENCEPOST_CORPUS is not set");
    await open(page);
    await setSource(page, readFileSync(join(corpus, "weak", file), "utf8"));
    await step(page, 5);
    await expect(selectedNode(page)).not.toHaveAccessibleName(/^Node 1:/);
    await expect(page.getByRole("region", { name: "ghb graph" })).toBeVisible();
    await runTo(page, word);
  });
}
