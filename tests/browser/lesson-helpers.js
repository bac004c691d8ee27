import { button, expect, settled } from "./helpers.js";

export const sidebar = (page) => page.getByRole("complementary");

export async function press(page, name, within = page) {
  await button(within, name).click();
  await settled(page);
}

/** Asks for the task to be judged, and gives the judgement. */
export async function checkAnswer(page) {
  await press(page, "Check my answer");
  return sidebar(page).locator(".judgement");
}

/** Turns to a lesson without loading the page again. */
export async function turnToLesson(page, { id, title }) {
  await page.evaluate((id) => location.assign(`#lesson=${id}`), id);
  await expect(sidebar(page).getByRole("heading", { name: title, exact: true })).toBeVisible();
  await settled(page);
}
