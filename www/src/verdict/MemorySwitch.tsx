// The tiles that choose the memory model, each with the text's verdict under it.

import type { JSX } from "preact";
import { setMemory } from "../state/actions";
import { type Hearing, hearings } from "../state/judging";
import { isMachine, MACHINES, MEMORY_NAMES, type Memory } from "../state/memories";
import { run } from "../state/stepping";
import * as store from "../state/store";
import { verdicts } from "./sideBySide";
import { LITMUS_WORDS, MEMORY_HINTS, VERDICT_WORDS } from "./words";

interface Label {
  text: string;
  tone?: store.VerdictKind;
}

/** A finished search gives way to a finished search, so that the two can be compared. */
function choose(model: Memory): void {
  const [finished, wasPlain] = [store.outcome.value, store.plain.value];
  const wasJudged = store.isJudged.value;
  void setMemory(model);
  if (finished || (wasJudged && !store.isJudged.value)) {
    void run(wasPlain && !wasJudged && store.activity.value === "search");
  }
}

function worded(verdict: store.VerdictKind): Label {
  const words = store.isLitmus.value ? LITMUS_WORDS : VERDICT_WORDS;
  return { text: words[verdict].toLowerCase(), tone: verdict };
}

function heard({ judgement, refusal, running }: Partial<Hearing> = {}): Label {
  if (refusal) return { text: "–" };
  const state = store.finalState.value;
  if (state !== null && judgement?.states.some((it) => it.state === state)) return worded("unsafe");
  if (!judgement || (running && judgement.verdict === "unknown")) return { text: "…" };
  if (state !== null) return worded(judgement.complete ? "safe" : "unknown");
  if (judgement.race) return { text: "data race", tone: "unsafe" };
  return judgement.bounded ? { text: "bounded", tone: "unknown" } : worded(judgement.verdict);
}

function labelOf(model: Memory): Label {
  const { analysis, sidebar, outcome, isJudged, source, searched } = store;
  // A lesson may be asking for a prediction.
  const withheld = sidebar.value === "lessons" && !outcome.value && !isJudged.value;
  const isWhole = analysis.value?.source === source.value && analysis.value.problems.length === 0;
  if (withheld || store.concealed.value || !isWhole) return { text: "–" };
  if (store.judges(model) || !isMachine(model)) return heard(hearings.value[model]);
  if (searched.value === null) return { text: "–" };
  const verdict = verdicts.value[model];
  return verdict ? worded(verdict) : { text: "…" };
}

export function MemorySwitch(): JSX.Element {
  const offered = store.analysis.value?.memories ?? MACHINES;
  return (
    <fieldset class={offered.length > MACHINES.length ? "memories many" : "memories"}>
      <legend class="visually-hidden">Memory model</legend>
      {offered.map((model) => {
        const { text, tone } = labelOf(model);
        const judged = store.judges(model);
        const edited = judged && store.terms.value.axioms[model] !== undefined;
        const hung = !judged && text !== "–" && store.hangs.value[model]?.hang;
        return (
          <label key={model} title={edited ? "Your own axioms" : MEMORY_HINTS[model]}>
            <input
              type="radio"
              name="memory"
              aria-label={MEMORY_NAMES[model]}
              aria-describedby={`verdict-${model}`}
              checked={store.memory.value === model}
              onChange={() => choose(model)}
            />
            <strong>
              {MEMORY_NAMES[model]}
              {edited && <small> edited</small>}
            </strong>
            <span id={`verdict-${model}`} class={tone && `is-${tone}`}>
              {text}
              {hung && <span class="is-unknown">, hangs</span>}
            </span>
          </label>
        );
      })}
    </fieldset>
  );
}
