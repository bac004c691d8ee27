// From an address to the playground.
//
// Invariant: an address that cannot be followed leaves the editor's text alone.

import { batch, effect } from "@preact/signals";
import { openExample } from "../gallery/examples";
import { loadModel, type Opening, openDraft } from "../state/actions";
import { noteLesson, setAddress } from "../state/address";
import { whileBusy } from "../state/busy";
import { drafts } from "../state/drafts";
import { isMemory } from "../state/memories";
import { messageOf, notice, warn } from "../state/notice";
import { revisit } from "../state/steering";
import * as store from "../state/store";
import { DETAILS } from "../state/views";
import { ask } from "../worker/client";
import { BadLink, decodeLink, type Link } from "./format";

const FIRST_EXAMPLE = "two-flags";

async function openLink(link: Link, fragment: string): Promise<void> {
  const loaded = loadModel({ ...openingOf(link), fragment });
  const opening = store.openings.value;
  await loaded;
  // Whoever has pressed Run while the text was being read must not have it cut short.
  if (opening !== store.openings.value || store.motion.value === "running") return;
  await revisit(link);
  if (opening !== store.openings.value) return;
  batch(() => {
    store.machineRun.value = link.run ?? null;
    store.detail.value = DETAILS.find((view) => view === link.view) ?? "node";
  });
}

/** Only these fields of a link may reach `loadModel`, whatever others it came with. */
function openingOf({ source, name, memory, finalState, terms }: Link): Opening {
  return { source, name, memory, finalState, terms };
}

/** This tab's draft, or else the newest, or else the first example. */
async function openUsual(): Promise<void> {
  const all = store.embedded.value ? [] : drafts.value;
  const draft = all.find(({ id }) => id === history.state?.draft) ?? all[0];
  if (draft) return openDraft(draft);
  const loaded = openExample(FIRST_EXAMPLE);
  setAddress("");
  store.isWelcoming.value = !store.embedded.value;
  await loaded;
}

async function openFragment(fragment: string): Promise<void> {
  const parameters = new URLSearchParams(fragment);
  const [example, lesson, memory] = ["example", "lesson", "memory"].map((key) =>
    parameters.get(key),
  );
  store.embedded.value = parameters.has("embed");
  parameters.delete("embed");
  if (typeof lesson === "string") {
    // The usual model goes first, so that the lesson can put its own in its place.
    if (store.openings.value === 0) void openUsual();
    batch(() => {
      store.lesson.value = lesson || null;
      store.sidebar.value = "lessons";
    });
  } else if (typeof example === "string") {
    await openExample(example, isMemory(memory) ? memory : undefined, "tso");
  } else if (parameters.size > 0) {
    const link = await decodeLink(parameters, await ask("sourceLimit"));
    if (!link) throw new BadLink("This link is damaged: it names no model, example or lesson.");
    await openLink(link, fragment);
  }
}

async function follow(): Promise<void> {
  notice.value = null;
  const fragment = location.hash.slice(1);
  await openFragment(fragment).catch((error) => warn(messageOf(error)));
  if (store.openings.value > 0) return;
  const opened = openUsual();
  // The address stays, so that a reload can try it again.
  setAddress(fragment, history.state?.draft);
  await opened;
}

/** Follows the address from now on. The promise ends when the first one is open. */
export function followAddress(): Promise<void> {
  const first = whileBusy(follow());
  addEventListener("hashchange", () => whileBusy(follow()));
  effect(() => {
    if (store.lesson.value !== null || store.sidebar.value !== null) noteLesson();
  });
  return first;
}
