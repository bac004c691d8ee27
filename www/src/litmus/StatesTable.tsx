// The table of a litmus test's final states under each memory model, whoever worked them out.
//
// Invariant: what the test asks about is in the first rows, even if no memory model allows it.

import "./litmus.css";
import type { JSX } from "preact";
import { MEMORY_NAMES, type Memory } from "../state/memories";
import { analysis, finalState, memory } from "../state/store";

/** More would not be read, and take long to draw. */
const MOST_ROWS = 500;
const byValues = new Intl.Collator("en", { numeric: true }).compare;

export interface Column {
  model: Memory;
  /** Follows the memory model's name. */
  note?: string;
  allowed: ReadonlySet<string>;
  /** What is known of every other state. */
  otherwise: "forbidden" | "unknown" | "…";
  /** How often the formula holds, in words. */
  often: string;
  /** Shows why a state is as it is or, given null, the answer to the test's own question. */
  open: (state: string | null) => void;
}

interface Props {
  columns: Column[];
  /** Each state that some column allows, and whether the formula holds in it. */
  states: ReadonlyMap<string, boolean>;
}

function Cells({
  columns,
  state,
  name,
}: {
  columns: Column[];
  state: string | null;
  name: string;
}): JSX.Element {
  return (
    <>
      {columns.map(({ model, allowed, otherwise, open }) => {
        const word = state !== null && allowed.has(state) ? "allowed" : otherwise;
        return (
          <td key={model}>
            <button
              type="button"
              class={`quiet ${word}`}
              aria-label={`${name} ${word} under ${MEMORY_NAMES[model]}`}
              aria-current={state !== null && finalState.value === state && memory.value === model}
              onClick={() => open(state)}
            >
              {word}
            </button>
          </td>
        );
      })}
    </>
  );
}

export function StatesTable({ columns, states }: Props): JSX.Element {
  // A requirement asks whether its formula can fail.
  const sought = !analysis.value?.requirement;
  const rows = [...states].map(([state, holds]) => ({ state, isAsked: holds === sought }));
  rows.sort((a, b) => Number(b.isAsked) - Number(a.isAsked) || byValues(a.state, b.state));
  const any = `Any state where the formula ${sought ? "holds" : "fails"}`;
  return (
    <>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a wide table scrolls, by keyboard too */}
      <div class="table-frame" tabIndex={0}>
        <table>
          <thead>
            <tr>
              <th scope="col">Final state</th>
              {columns.map(({ model, note }) => (
                <th key={model} scope="col">
                  {MEMORY_NAMES[model]}
                  {note}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {!rows[0]?.isAsked && (
              <tr class="asked">
                <th scope="row">{any}</th>
                <Cells columns={columns} state={null} name={any} />
              </tr>
            )}
            {rows.slice(0, MOST_ROWS).map(({ state, isAsked }) => (
              <tr key={state} class={isAsked ? "asked" : undefined}>
                <th scope="row">
                  <code>{state || "(nothing is observed)"}</code>
                  {isAsked && <span class="visually-hidden"> (asked about)</span>}
                </th>
                <Cells columns={columns} state={state} name={state} />
              </tr>
            ))}
          </tbody>
          <tfoot>
            <tr>
              <th scope="row">The formula holds</th>
              {columns.map(({ model, often, open }) => (
                <td key={model}>
                  <button
                    type="button"
                    class="quiet"
                    aria-label={`${often} under ${MEMORY_NAMES[model]}`}
                    onClick={() => open(null)}
                  >
                    {often}
                  </button>
                </td>
              ))}
            </tr>
          </tfoot>
        </table>
      </div>
      {rows.length > MOST_ROWS && (
        <p class="prose">
          These are the first {MOST_ROWS} of {rows.length.toLocaleString("en")} states.
        </p>
      )}
    </>
  );
}
