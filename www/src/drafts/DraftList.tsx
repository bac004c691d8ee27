// The dialog that opens and deletes drafts.

import "./drafts.css";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { openDraft } from "../state/actions";
import type { Draft } from "../state/draftStorage";
import { discard, draftInHand, drafts } from "../state/drafts";
import { dialog } from "../state/store";

export function DraftList(): JSX.Element {
  return (
    <>
      <p class="prose">
        Whatever you edit is kept in this browser as a draft. Opening a link, a file or an example
        leaves your drafts as they are.
      </p>
      <ul class="drafts">
        {drafts.value.map((draft) => (
          <DraftRow key={draft.id} draft={draft} />
        ))}
      </ul>
      {drafts.value.length === 0 && <p class="soft">You have none yet.</p>}
    </>
  );
}

function DraftRow({ draft }: { draft: Draft }): JSX.Element {
  const [asking, setAsking] = useState(false);
  const saved = new Date(draft.saved).toLocaleString([], {
    dateStyle: "medium",
    timeStyle: "short",
  });
  const open = (): void => {
    dialog.value = null;
    void openDraft(draft);
  };
  return (
    <li>
      <button type="button" class="quiet draft" onClick={open}>
        <code>{draft.name}</code>
        <code class="soft opening">{draft.source.trimStart().slice(0, 200)}</code>
        <span class="soft">
          {saved} · {draft.source.split("\n").length} lines
          {draft.id === draftInHand.value?.id && " · in the editor"}
        </span>
      </button>
      <button
        type="button"
        class={asking ? "danger" : "quiet"}
        onClick={() => (asking ? discard(draft) : setAsking(true))}
        onBlur={() => setAsking(false)}
      >
        {asking ? "Delete for good" : "Delete"}
      </button>
    </li>
  );
}
