// The address bar.
//
// Invariant: a reload never brings back an older text than the one in the editor.

import { embedded, lesson, sidebar } from "./store";

/** After a reload in the middle of editing, the lesson that the tab's draft is the work on. */
export const lessonInHand = history.state?.draft
  ? new URLSearchParams(location.hash.slice(1)).get("lesson")
  : null;

function lessonFragment(): string {
  const name = sidebar.peek() === "lessons" && lesson.peek();
  return name ? `lesson=${encodeURIComponent(name)}` : "";
}

/** The page's address with another fragment. */
export function addressOf(fragment: string): string {
  const address = new URL(location.href);
  address.hash = fragment;
  return address.href;
}

/** Replaces the fragment, and notes which draft this tab goes back to after a reload. */
export function setAddress(fragment: string, draft?: string): void {
  if (embedded.peek()) return;
  history.replaceState({ draft }, "", addressOf(fragment || lessonFragment()));
}

/** Puts the open lesson in the address, or takes a closed one out. */
export function noteLesson(): void {
  if (lessonFragment() || location.hash.startsWith("#lesson="))
    setAddress("", history.state?.draft);
}
