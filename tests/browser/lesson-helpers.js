import { readdirSync } from "node:fs";
import { button, settled } from "./helpers.js";

export const lessonIds = readdirSync(new URL("../../www/lessons", import.meta.url), {
  withFileTypes: true,
})
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => name.replace(/^[\d.]+-/, ""));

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
