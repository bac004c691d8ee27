// The Fences tab: each minimal set, and the run that each of its fences forbids.

import "./fences.css";
import type { JSX } from "preact";
import type { Fence, FenceSet, Repair, Script } from "../../wasm/fencepost";
import { edit, watchRun } from "../state/actions";
import {
  editorHighlight,
  hangs,
  isLitmus,
  isProgram,
  memory,
  noun,
  searched,
  source,
} from "../state/store";
import { Quoted } from "../ui/Quoted";
import { counted, listed } from "../ui/wording";
import { Moves } from "../verdict/Moves";
import { applied, apply, cancelRepair, repair, repairing } from "./repair";

const WHAT_IT_DOES = {
  model: "A guard with `fence()` makes its process wait until its store buffer is empty.",
  program: "A `fence();` after a store makes its thread wait until its store buffer is empty.",
};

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
        <Quoted text={WHAT_IT_DOES[noun.value]} /> Fences are slow, so the aim is to have none to
        spare.
      </p>
      {last && (
        <p class="applied">
          <span>
            Added a fence {isProgram.value ? "after" : "to"} {names(last.set)}.
          </span>
          <button type="button" onClick={() => edit(last.before)}>
            Undo
          </button>
        </p>
      )}
      <p class="prose finding" aria-live="polite">
        {searching && !result?.knowsTheSets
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
      {sets.map(card)}
      {result?.bounded.map(bounded)}
      {result && isProgram.value && <Hangs result={result} searching={searching} />}
    </div>
  );
}

const card = (set: FenceSet): JSX.Element => (
  <Card key={set.fences.map(({ edit }) => edit.range.from).join()} set={set} />
);

const bounded = (set: FenceSet): JSX.Element =>
  set.fences.length > 0 ? card(set) : <p class="prose">As it is, it is safe for {set.reach}.</p>;

function Watch({ run }: { run: Script }): JSX.Element {
  return (
    <button type="button" class="link" onClick={() => watchRun(run, { play: true })}>
      Watch it on the machine
    </button>
  );
}

/** What a program's safe sets leave to be mended. */
function Hangs(props: { result: Repair; searching?: boolean }): JSX.Element | null {
  const { sets, mending, done, knowsTheSets, hangsCutShort } = props.result;
  if (!knowsTheSets || sets.length === 0) return null;
  const asItIs = sets[0]?.fences.length === 0 ? sets[0].hang : undefined;
  const cut = done ? hangsCutShort : "it was cancelled";
  return (
    <>
      <div aria-live="polite">
        {asItIs && (
          <p class="leaves-hang">
            But it has a hang that SC does not have. <Watch run={asItIs} />
          </p>
        )}
        {hangs.value.sc?.hang && (
          <p class="leaves-hang">It hangs under SC too, which no fence mends.</p>
        )}
        {mending.length > 0 && (
          <p class="prose finding">
            {mending.length === 1 ? "This set keeps" : `Each of these ${mending.length} sets keeps`}{" "}
            it safe, and mends the hang.
          </p>
        )}
        {props.searching ? (
          <p class="prose soft">Looking for hangs…</p>
        ) : (
          cut && <p class="prose">The look for hangs was cut short: {cut}.</p>
        )}
      </div>
      {mending.map(card)}
    </>
  );
}

function summary(result: Repair): string {
  const { sets, knowsTheSets, incomplete, unsafeUnderSc } = result;
  const model = memory.value.toUpperCase();
  if (unsafeUnderSc) return `The ${noun.value} is unsafe under SC as well, so no fence can help.`;
  if (sets[0]?.fences.length === 0) return `The ${noun.value} is safe under ${model} as it is.`;
  const cut = knowsTheSets ? incomplete : "the search was cancelled";
  const caveat = cut ? ` The list may be incomplete: ${cut.replace(/\.$/, "")}.` : "";
  if (sets.length === 0) {
    if (result.bounded.length > 0) return `No set was proved for every size.${caveat}`;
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
      {set.reach && <p class="leaves-hang">Proved only for {set.reach}.</p>}
      {set.hang && (
        <p class="leaves-hang">
          It leaves a hang that SC does not have. <Watch run={set.hang} />
        </p>
      )}
      {set.fences.map((fence) => (
        <Reason key={fence.edit.range.from} fence={fence} />
      ))}
    </article>
  );
}

function Reason({ fence }: { fence: Fence }): JSX.Element {
  const { transition, statement, range, forbids } = fence;
  return (
    <div class="fence">
      <p>
        {statement ? `After ${transition},` : "In the guard of"}{" "}
        <button type="button" class="link" onClick={() => (editorHighlight.value = range ?? null)}>
          <code>{statement?.replace(/;$/, "") ?? transition}</code>
        </button>
        {forbids && ", it forbids this run:"}
      </p>
      {forbids && (
        <>
          <Moves moves={fence.moves} fenced={fence.fenced} />
          <Watch run={forbids} />
        </>
      )}
    </div>
  );
}
