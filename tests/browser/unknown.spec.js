import {
  button,
  expect,
  expectAccessible,
  open,
  read,
  runTo,
  SEARCH,
  setSource,
  showTab,
  step,
  test,
  turnTo,
  verdict,
} from "./helpers.js";

const crowd = read("tests/models/large_crowd.cub");
const fencedCrowd = crowd.replace("Want && forall", "Want && fence() && forall");
const caveats = (page) => page.getByRole("list", { name: "Caveats" });

test("an unknown says how far it is safe, why it got no further, and what to try", async ({
  page,
}) => {
  await open(page);
  await setSource(page, fencedCrowd);
  await button(page, "Run").click();
  await expect(verdict(page)).toHaveText(/^Unknown It is safe for up to \d+ processes\./);
  await expect(caveats(page)).toContainText("Why: The search keeps");
  await expect(caveats(page)).toContainText("Try: Put number_procs");
  await expectAccessible(page);
});

test("the sizes that are safe show as they are learnt, and stay after Stop", async ({ page }) => {
  await open(page);
  await setSource(page, read("tests/models/far_apart.cub"));
  await button(page, "Run").click();
  await expect(verdict(page)).toHaveText(/^Searching.*So far it is safe for up to \d+ processes/);
  await button(page, "Stop").click();
  await expect(verdict(page)).toHaveText(/^Unknown It is safe for up to \d+ processes.*stopped/);
  await expect(caveats(page)).toContainText("Try:");
});

test("a false path is played up to where the machine refuses it", async ({ page }) => {
  await open(page);
  await setSource(page, read("tests/cases/universal_guard_false_alarm.cub"));
  // Stepping is the paper's search, which has no other way to a proof.
  await expect(async () => {
    await button(page, "Step").click();
    await expect(verdict(page)).toHaveText(/^Unknown/, { timeout: 200 });
  }).toPass({ intervals: [0] });
  await button(page, "Watch the false path").click();
  const machine = page.getByRole("tabpanel", { name: "Machine" });
  await expect(machine).toContainText("help(#");
  await expect(machine).toContainText(/The machine refused.*enter\(#\d\) is disabled/);
});

test("a program's false path ends where a real thread waits, and says that it is no bug", async ({
  page,
}) => {
  await open(page);
  await setSource(
    page,
    `shared bool busy[N], go;
    threads any {
      if (choose()) { busy[me] = true; go = true; }
      else { await(go); for (q in others) { await(!busy[q]); } assert(false); }
    }`,
  );
  await turnTo(page, SEARCH);
  await step(page);
  await runTo(page, "Unknown");
  await button(page, "Watch the false path").click();
  await expect(page.getByRole("heading", { name: "A false path" })).toBeVisible();
  await page.getByRole("list", { name: "Moves" }).getByRole("button").last().click();
  await expect(page.getByRole("tabpanel")).toContainText(/No bug\..*waits at line 4/);
});

test("a set of fences says how far it is proved", async ({ page }) => {
  await open(page);
  await setSource(page, crowd);
  await showTab(page, "Fences");
  await button(page, "Find fences").click();
  const panel = page.getByRole("tabpanel", { name: "Fences" });
  await expect(panel).toContainText(/Proved only for up to \d+ processes/);
  await expect(button(page, "Apply: enter")).toBeVisible();
});
