// An x86 test's final states, as the machine reaches them under each memory model.

import type { JSX } from "preact";
import type { LitmusColumn, LitmusRow } from "../../wasm/fencepost";
import { askAbout, watchRun } from "../state/actions";
import { whileBusy } from "../state/busy";
import type { Machine } from "../state/memories";
import { inTurn } from "../state/session";
import { run } from "../state/stepping";
import { analysis, detail, source } from "../state/store";
import { Quoted } from "../ui/Quoted";
import { finalStates, witness } from "../worker/jobs";
import { useAnswer } from "../worker/useAnswer";
import { type Column, StatesTable } from "./StatesTable";

/** An allowed state opens its run, and any other the search that decides it. */
async function openState(state: string | null, model: Machine, allowed: boolean): Promise<void> {
  void askAbout(state, model);
  if (state === null || !allowed) {
    detail.value = "node";
    return run(true);
  }
  await inTurn(async () => watchRun((await witness(source.value, state, model)).run ?? null));
}

function columnOf({ memory, observation, complete }: LitmusColumn, rows: LitmusRow[]): Column {
  const allowed = new Set(rows.map(({ state }) => state));
  return {
    model: memory,
    allowed,
    otherwise: complete ? "forbidden" : "unknown",
    often: observation ?? "cut off",
    open: (state) => openState(state, memory, state !== null && allowed.has(state)),
  };
}

export function FinalStates(): JSX.Element {
  const test = analysis.value?.problems.length === 0 ? analysis.value.source : undefined;
  const { value, error } = useAnswer(
    (outdated) =>
      test === undefined
        ? undefined
        : whileBusy(finalStates(test, outdated).then((table) => ({ test, table }))),
    [test],
  );
  if (test === undefined) return <p class="prose soft">Mend the test to see its final states.</p>;
  if (value?.test !== test) return <p class="prose soft">{error ?? "Exploring every run…"}</p>;
  const { condition, columns, rows, warnings } = value.table;
  return (
    <div class="final-states">
      <p class="prose">
        The test’s condition, <code>{condition}</code>, asks about what is <mark>marked</mark>.
        Choose an allowed state to watch its run, or a forbidden one to see it refuted.
      </p>
      {warnings.map((text) => (
        <p key={text} class="caveats">
          <strong>Warning:</strong> <Quoted text={text} />
        </p>
      ))}
      <StatesTable
        columns={columns.map((column, index) =>
          columnOf(
            column,
            rows.filter(({ allowed }) => allowed[index]),
          ),
        )}
        states={new Map(rows.map(({ state, satisfies }) => [state, satisfies]))}
      />
      {columns.some(({ complete }) => !complete) && (
        <p class="prose">
          The exploration reached its limit, so there may be more states than these. Choose an
          unknown one to search for it backward.
        </p>
      )}
    </div>
  );
}
