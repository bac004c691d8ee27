// The table of a litmus test's final states under each memory model.

import "./litmus.css";
import type { JSX } from "preact";
import type { LitmusColumn, LitmusRow } from "../../wasm/fencepost";
import { askAbout, watchRun } from "../state/actions";
import { whileBusy } from "../state/busy";
import type { Machine } from "../state/memories";
import { inTurn } from "../state/session";
import { run } from "../state/stepping";
import { analysis, detail, finalState, memory, source } from "../state/store";
import { Quoted } from "../ui/Quoted";
import { finalStates, witness } from "../worker/jobs";
import { useAnswer } from "../worker/useAnswer";

/** An allowed state opens its run, and any other the search that decides it. */
async function openState(state: string, model: Machine, allowed: boolean): Promise<void> {
  void askAbout(state, model);
  if (!allowed) {
    detail.value = "node";
    return run(true);
  }
  await inTurn(async () => watchRun((await witness(source.value, state, model)).run ?? null));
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
  const { name, condition, columns, rows, warnings } = value.table;
  return (
    <div class="final-states">
      <h3>Final states of {name}</h3>
      <p class="prose">
        The condition is <code>{condition}</code>, and its formula holds in the <mark>marked</mark>{" "}
        rows. Choose an allowed state to watch its run, or a forbidden one to see it refuted.
      </p>
      {warnings.map((text) => (
        <p key={text} class="caveats">
          <strong>Warning:</strong> <Quoted text={text} />
        </p>
      ))}
      <table>
        <thead>
          <tr>
            <th scope="col">Final state</th>
            {columns.map(({ memory }) => (
              <th key={memory} scope="col">
                {memory.toUpperCase()}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows
            .toSorted((a, b) => Number(b.satisfies) - Number(a.satisfies))
            .map((row) => (
              <Row key={row.state} row={row} columns={columns} />
            ))}
        </tbody>
        <tfoot>
          <tr>
            <th scope="row">The formula holds</th>
            {columns.map(({ memory, observation }) => (
              <td key={memory}>{observation ?? "cut off"}</td>
            ))}
          </tr>
        </tfoot>
      </table>
      {columns.some(({ complete }) => !complete) && (
        <p class="prose">
          The exploration reached its limit, so there may be more states than these. Choose an
          unknown one to search for it backward.
        </p>
      )}
    </div>
  );
}

function Row({ row, columns }: { row: LitmusRow; columns: LitmusColumn[] }): JSX.Element {
  return (
    <tr class={row.satisfies ? "satisfies" : undefined}>
      <th scope="row">
        <code>{row.state}</code>
        {row.satisfies && <span class="visually-hidden"> (the formula holds)</span>}
      </th>
      {columns.map(({ memory: model, complete }, index) => {
        const allowed = row.allowed[index] === true;
        const word = allowed ? "allowed" : complete ? "forbidden" : "unknown";
        return (
          <td key={model}>
            <button
              type="button"
              class={`quiet ${word}`}
              aria-label={`${row.state} ${word} under ${model.toUpperCase()}`}
              aria-current={finalState.value === row.state && memory.value === model}
              onClick={() => openState(row.state, model, allowed)}
            >
              {word}
            </button>
          </td>
        );
      })}
    </tr>
  );
}
