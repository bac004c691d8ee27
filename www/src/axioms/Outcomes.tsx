// A litmus test's final states, as each memory model's axioms allow them.

import type { JSX } from "preact";
import { type Column, StatesTable } from "../litmus/StatesTable";
import { askAbout } from "../state/actions";
import { hearings } from "../state/judging";
import type { Memory } from "../state/memories";
import { analysis, detail, terms } from "../state/store";

function columnOf(model: Memory): Column {
  const { judgement, running = true } = hearings.value[model] ?? {};
  const undecided = running ? "…" : "unknown";
  const often = judgement?.observation ?? undecided;
  return {
    model,
    note: terms.value.axioms[model] === undefined ? undefined : ", edited",
    allowed: new Set(judgement?.states.map(({ state }) => state)),
    otherwise: judgement?.complete ? "forbidden" : undecided,
    often: judgement?.race ? `${often}, with a race` : often,
    open(state) {
      void askAbout(state, model);
      detail.value = "execution";
    },
  };
}

export function Outcomes(): JSX.Element {
  if (analysis.value?.problems.length !== 0) {
    return <p class="prose soft">Mend the test to see its final states.</p>;
  }
  const { memories, condition } = analysis.value;
  const all = memories.flatMap((model) => hearings.value[model]?.judgement?.states ?? []);
  return (
    <div class="final-states">
      <p class="prose">
        The test’s condition, <code>{condition}</code>, asks about what is <mark>marked</mark>.
        Choose an allowed state to see an execution, or a forbidden one to see the cycle that rules
        it out.
      </p>
      <StatesTable
        columns={memories.map(columnOf)}
        states={new Map(all.map(({ state, satisfies }) => [state, satisfies]))}
      />
    </div>
  );
}
