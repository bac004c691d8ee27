// The Fences tab: each minimal set, and the run that each of its fences forbids.

import "./fences.css";
import type { JSX } from "preact";
import type { Fence, FenceSet, Repair } from "../../wasm/fencepost";
import { edit, watchRun } from "../state/actions";
import { editorHighlight, isLitmus, memory, searched, source } from "../state/store";
import { counted, listed } from "../ui/wording";
import { Moves } from "../verdict/Moves";
import { applied, apply, cancelRepair, repair, repairing } from "./repair";

function names({ fences }: FenceSet): string {
  return listed(fences.map(({ transition }) => transition));
}

export function FencesPanel(): JSX.Element {
  const { result, searching } = repairing.value ?? {};
  const last = applied.value?.after === source.value ? applied.value : null;
  const sets = result?.sets.filter(({ fences }) => fences.length > 0) ?? [];
  return (
    <div class="fences">
      <h3>Repair with fences</h3>
      <p class="prose">
        A guard with <code>fence()</code> makes its process wait until its store buffer is empty.
        Fences are slow, so the aim is to have none to spare.
      </p>
      {last && (
        <p class="applied">
          <span>Added a fence to {names(last.set)}.</span>
          <button type="button" onClick={() => edit(last.before)}>
            Undo
          </button>
        </p>
      )}
      <p class="prose finding" aria-live="polite">
        {searching
          ? `Looking: ${counted(result?.tried ?? 0, "set")} tried…`
          : result && summary(result)}
      </p>
      {!result?.done && (
        <button
          type="button"
          class={searching ? undefined : "primary"}
          aria-disabled={searched.value === null}
          onClick={searching ? cancelRepair : repair}
        >
          {searching ? "Cancel" : "Find fences"}
        </button>
      )}
      {sets.map((set) => (
        <Card key={set.fences.map(({ edit }) => edit.range.from).join()} set={set} />
      ))}
    </div>
  );
}

function summary({ sets, done, incomplete, unsafeUnderSc }: Repair): string {
  const model = memory.value.toUpperCase();
  if (unsafeUnderSc) return "The model is unsafe under SC as well, so no fence can help.";
  if (sets[0]?.fences.length === 0) return `The model is safe under ${model} as it is.`;
  const cut = done ? incomplete : "the search was cancelled";
  const caveat = cut ? ` The list may be incomplete: ${cut.replace(/\.$/, "")}.` : "";
  if (sets.length === 0) {
    return cut ? `No set was found.${caveat}` : `No set of fences makes it safe under ${model}.`;
  }
  const found = sets.length === 1 ? "One minimal set is" : `${sets.length} minimal sets are each`;
  return `${found} proved to make it safe under ${model}.${caveat}`;
}

function Card({ set }: { set: FenceSet }): JSX.Element {
  return (
    <article class="fence-set">
      <div class="fence-set-head">
        <h4>{counted(set.fences.length, "fence")}</h4>
        <button
          type="button"
          class="primary"
          aria-label={`Apply: ${names(set)}`}
          title={isLitmus.value ? "Puts the test’s model, with these fences, in the editor" : ""}
          onClick={() => apply(set)}
        >
          Apply
        </button>
      </div>
      {set.fences.map((fence) => (
        <Reason key={fence.edit.range.from} fence={fence} />
      ))}
    </article>
  );
}

function Reason({ fence }: { fence: Fence }): JSX.Element {
  const { transition, range, forbids } = fence;
  return (
    <div class="fence">
      <p>
        In the guard of{" "}
        <button type="button" class="link" onClick={() => (editorHighlight.value = range ?? null)}>
          <code>{transition}</code>
        </button>
        {forbids && ", it forbids this run:"}
      </p>
      {forbids && (
        <>
          <Moves run={forbids} fenced={transition} />
          <button type="button" class="link" onClick={() => watchRun(forbids)}>
            Watch it on the machine
          </button>
        </>
      )}
    </div>
  );
}
