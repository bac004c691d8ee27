// Which lessons are solved, in the browser's storage. docs/teaching.md describes the format.
//
// Invariant: each lesson has a key of its own, so neither another tab nor a site with other lessons
// can overwrite it.

import { signal } from "@preact/signals";
import { warn } from "../state/notice";

const PREFIX = "fencepost.lesson.";

function isSolved(key: string): boolean {
  try {
    const { version, solved } = JSON.parse(localStorage.getItem(key) ?? "");
    return version === 1 && solved === true;
  } catch {
    return false;
  }
}

function read(): ReadonlySet<string> {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX) && isSolved(key));
    return new Set(keys.map((key) => key.slice(PREFIX.length)));
  } catch {
    return new Set(); // The browser forbids storage here.
  }
}

export const solved = signal(read());

export function markSolved(id: string): void {
  solved.value = new Set([...solved.value, id]);
  try {
    localStorage.setItem(PREFIX + id, JSON.stringify({ version: 1, solved: true }));
  } catch {
    warn("This browser will not store your progress, so it lasts only until you close the page.");
  }
}

addEventListener("storage", () => {
  solved.value = read();
});
