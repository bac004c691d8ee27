// The three tiles that choose the memory model, each with the model's verdict under it.

import type { JSX } from "preact";
import { setMemory } from "../state/actions";
import { MEMORIES, type Memory } from "../state/memories";
import { run } from "../state/stepping";
import {
  analysis,
  hangs,
  isLitmus,
  memory,
  outcome,
  plain,
  searched,
  sidebar,
  source,
} from "../state/store";
import { verdicts } from "./sideBySide";
import { LITMUS_WORDS, MEMORY_HINTS, VERDICT_WORDS } from "./words";

/** A finished search gives way to a finished search, so that the two can be compared. */
function choose(model: Memory): void {
  const [finished, wasPlain] = [outcome.value, plain.value];
  void setMemory(model);
  if (finished) void run(wasPlain);
}

export function MemorySwitch(): JSX.Element {
  // A lesson may be asking for a prediction.
  const withheld = sidebar.value === "lessons" && !outcome.value;
  const known = searched.value !== null && analysis.value?.source === source.value && !withheld;
  const words = isLitmus.value ? LITMUS_WORDS : VERDICT_WORDS;
  return (
    <fieldset class="memories">
      <legend class="visually-hidden">Memory model</legend>
      {MEMORIES.map((model) => {
        const verdict = known ? verdicts.value[model] : undefined;
        const hung = known && hangs.value[model]?.hang;
        return (
          <label key={model} title={MEMORY_HINTS[model]}>
            <input
              type="radio"
              name="memory"
              aria-label={model.toUpperCase()}
              aria-describedby={`verdict-${model}`}
              checked={memory.value === model}
              onChange={() => choose(model)}
            />
            <strong>{model.toUpperCase()}</strong>
            <span id={`verdict-${model}`} class={verdict && `is-${verdict}`}>
              {verdict ? words[verdict].toLowerCase() : known ? "…" : "–"}
              {hung && <span class="is-unknown">, hangs</span>}
            </span>
          </label>
        );
      })}
    </fieldset>
  );
}
