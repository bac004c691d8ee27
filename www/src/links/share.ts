// From the playground to a link.

import { addressOf, setAddress } from "../state/address";
import { whileBusy } from "../state/busy";
import { draftInHand } from "../state/drafts";
import { inform, messageOf, warn } from "../state/notice";
import { inTurn } from "../state/session";
import * as store from "../state/store";
import { unlessUsual } from "../state/terms";
import { ask } from "../worker/client";
import { encodeLink, type Link } from "./format";

/** The fragment that opens what is on show. */
export async function currentFragment(): Promise<string> {
  if (store.motion.value !== "running") await inTurn();
  const link: Link = {
    source: store.source.value,
    name: store.fileName.value,
    memory: store.memory.value,
    plain: store.plain.value,
    finalState: store.finalState.value ?? undefined,
    terms: unlessUsual(store.terms.value),
    finished: store.outcome.value ? true : undefined,
    view: store.view.value,
  };
  const limit = await ask("sourceLimit");
  const texts = [link.source, ...Object.values(store.terms.value.axioms)];
  if (new Blob(texts).size > limit) throw new Error("This model is too large for a link.");
  if (store.selected.value !== null && !store.isJudged.value) {
    // The search's own steps end where steering began; the node's path does the rest.
    link.steps = Math.min(store.cursor.value, store.timeline.value.detours[0]?.from ?? Infinity);
    link.node = await ask("path", store.selected.value);
  }
  if (link.view === "machine" || link.view === "graph") {
    link.run = store.machineRun.value ?? store.outcome.value?.run;
  }
  return encodeLink(link);
}

/**
 * Whether the browser let the text onto the clipboard. Safari allows that only within the click, so
 * call this before any `await`, with a text that may be yet to come.
 */
export async function copy(text: Promise<string> | string): Promise<boolean> {
  try {
    if (typeof ClipboardItem === "undefined") await navigator.clipboard.writeText(await text);
    else {
      const blob = Promise.resolve(text).then((it) => new Blob([it], { type: "text/plain" }));
      // A text that fails is the caller's to report.
      blob.catch(() => {});
      await navigator.clipboard.write([new ClipboardItem({ "text/plain": blob })]);
    }
    return true;
  } catch {
    return false;
  }
}

async function publish(): Promise<void> {
  const fragment = currentFragment();
  const link = fragment.then(addressOf);
  const copied = copy(link);
  await link;
  setAddress(await fragment, draftInHand.value?.id);
  inform(
    (await copied)
      ? `Link copied. It opens this ${store.noun.value} as you see it now.`
      : "The link is in the address bar. Copy it from there.",
  );
}

export function share(): Promise<void> {
  return whileBusy(publish()).catch((error) => warn(messageOf(error)));
}
