// On a phone the playground is below the lesson, out of sight. A scene takes the reader down to it,
// and a floating button takes them back to the line that they left.

import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Scene } from "../../scripts/content/schema";
import { busy, whileBusy } from "../state/busy";
import { isMachine } from "../state/memories";
import { messageOf, warn } from "../state/notice";

/** How far the page was scrolled when the reader left the lesson. */
const bookmark = signal<number | null>(null);

const PARTS = {
  editor: ".editor-pane",
  verdict: "main",
  tree: ".tree-pane",
  tab: ".pane:has(> #detail)",
};

export type Part = keyof typeof PARTS;

/** The part of the playground that a scene is about. */
export function partOf({ show, moves, search, undo, translate, memory }: Scene): Part {
  if (moves || (show && show !== "node")) return "tab";
  if (search || !isMachine(memory)) return "verdict";
  return undo || (show && !translate) ? "tree" : "editor";
}

async function goToPlayground(part: Part): Promise<void> {
  const isBeside = (document.querySelector("main")?.offsetLeft ?? 0) > 0;
  if (isBeside) return;
  // The panes change their heights until they have drawn the scene.
  while (busy.value) await new Promise(requestAnimationFrame);
  bookmark.value = scrollY;
  document.querySelector(PARTS[part])?.scrollIntoView();
}

/** Sees some work on the playground through, and then takes the reader to a part of it. */
export function perform(work: Promise<unknown>, part?: Part): void {
  void whileBusy(work).then(
    () => part && goToPlayground(part),
    (error) => warn(messageOf(error)),
  );
}

export function WayBack(): JSX.Element {
  const anchor = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const observer = new IntersectionObserver(
      ([lesson]) => {
        if (lesson?.isIntersecting) bookmark.value = null;
      },
      { rootMargin: "-30% 0px 0px" },
    );
    if (anchor.current?.parentElement) observer.observe(anchor.current.parentElement);
    return () => {
      observer.disconnect();
      bookmark.value = null;
    };
  }, []);
  const top = bookmark.value;
  return (
    <div ref={anchor}>
      {top !== null && (
        <button type="button" class="primary way-back" onClick={() => scrollTo({ top })}>
          ↑ To the lesson
        </button>
      )}
    </div>
  );
}
