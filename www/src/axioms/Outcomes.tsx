// The table of a litmus test's final states, as each memory model's axioms allow them.

import "../litmus/litmus.css";
import type { JSX } from "preact";
import { askAbout } from "../state/actions";
import { hearings } from "../state/judging";
import { MEMORY_NAMES, type Memory } from "../state/memories";
import { analysis, detail, finalState, memory, terms } from "../state/store";

/** More would not be read, and take long to draw. */
const MOST_ROWS = 500;
const byValues = new Intl.Collator("en", { numeric: true }).compare;

function open(state: string | null, model: Memory): void {
  void askAbout(state, model);
  detail.value = "execution";
}

export function Outcomes(): JSX.Element {
  if (analysis.value?.problems.length !== 0) {
    return <p class="prose soft">Mend the test to see its final states.</p>;
  }
  const columns = analysis.value.memories.map((model) => {
    const { judgement, running = true } = hearings.value[model] ?? {};
    const allowed = new Set(judgement?.states.map(({ state }) => state));
    const otherwise = judgement?.complete ? "forbidden" : running ? "…" : "unknown";
    return { model, judgement, running, allowed, otherwise };
  });
  const all = columns.flatMap(({ judgement }) => judgement?.states ?? []);
  const rows = [...new Map(all.map(({ state, satisfies }) => [state, satisfies]))];
  // The states that are asked about come first.
  rows.sort(([a, aHolds], [b, bHolds]) => Number(bHolds) - Number(aHolds) || byValues(a, b));
  return (
    <div class="final-states">
      <h3>Final states</h3>
      <p class="prose">
        The condition is <code>{analysis.value.condition}</code>, and its formula holds in the{" "}
        <mark>marked</mark> rows. Choose an allowed state to see an execution, or a forbidden one to
        see the cycle that rules it out.
      </p>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a wide table scrolls, by keyboard too */}
      <div class="table-frame" tabIndex={0}>
        <table>
          <thead>
            <tr>
              <th scope="col">Final state</th>
              {columns.map(({ model }) => (
                <th key={model} scope="col">
                  {MEMORY_NAMES[model]}
                  {terms.value.axioms[model] !== undefined && ", edited"}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.slice(0, MOST_ROWS).map(([state, satisfies]) => (
              <tr key={state} class={satisfies ? "satisfies" : undefined}>
                <th scope="row">
                  <code>{state || "(nothing is observed)"}</code>
                  {satisfies && <span class="visually-hidden"> (the formula holds)</span>}
                </th>
                {columns.map(({ model, allowed, otherwise }) => {
                  const word = allowed.has(state) ? "allowed" : otherwise;
                  return (
                    <td key={model}>
                      <button
                        type="button"
                        class={`quiet ${word}`}
                        aria-label={`${state} ${word} under ${MEMORY_NAMES[model]}`}
                        aria-current={finalState.value === state && memory.value === model}
                        onClick={() => open(state, model)}
                      >
                        {word}
                      </button>
                    </td>
                  );
                })}
              </tr>
            ))}
          </tbody>
          <tfoot>
            <tr>
              <th scope="row">The formula holds</th>
              {columns.map(({ model, judgement, running }) => {
                const often = judgement?.observation ?? (running ? "…" : "unknown");
                const words = judgement?.race ? `${often}, with a race` : often;
                return (
                  <td key={model}>
                    <button
                      type="button"
                      class="quiet"
                      aria-label={`${words} under ${MEMORY_NAMES[model]}`}
                      onClick={() => open(null, model)}
                    >
                      {words}
                    </button>
                  </td>
                );
              })}
            </tr>
          </tfoot>
        </table>
      </div>
      {rows.length > MOST_ROWS && (
        <p class="prose">
          These are the first {MOST_ROWS} of {rows.length.toLocaleString("en")} states.
        </p>
      )}
    </div>
  );
}
