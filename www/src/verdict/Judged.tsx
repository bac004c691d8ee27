// The answer where axioms judge, with the bounds that it holds within.

import type { JSX } from "preact";
import { askAbout } from "../state/actions";
import { hearing } from "../state/judging";
import { MACHINES, MEMORY_NAMES } from "../state/memories";
import * as store from "../state/store";
import { Quoted } from "../ui/Quoted";
import { VERDICT_WORDS } from "./words";

function verdict(kind: store.VerdictKind, text: string): JSX.Element {
  return (
    <>
      <strong class={`verdict is-${kind}`}>{VERDICT_WORDS[kind]}</strong> <Quoted text={text} />
    </>
  );
}

function Answer(): JSX.Element {
  if (store.analysis.value?.problems.length) {
    return <>No verdict: the text has a problem, which is listed under the editor.</>;
  }
  const { judgement, refusal, running = true } = hearing.value ?? {};
  if (refusal) return <Quoted text={`No verdict. ${refusal}`} />;
  const state = store.finalState.value;
  if (state !== null && judgement?.states.some((it) => it.state === state)) {
    return verdict("unsafe", "Some allowed execution ends in that state.");
  }
  if (state !== null && judgement?.complete) {
    return verdict("safe", "No allowed execution ends in that state.");
  }
  if (judgement?.verdict === "unsafe" && state === null)
    return verdict("unsafe", judgement.summary);
  const seen = `${(judgement?.executions ?? 0).toLocaleString("en")} allowed executions so far`;
  if (running || !judgement) return <>Judging: {seen}…</>;
  if (!judgement.done)
    return verdict("unknown", `The check was stopped (${seen}). Run goes on for longer.`);
  if (state !== null)
    return verdict("unknown", "The check was cut off before it found that state.");
  return verdict(judgement.verdict, judgement.summary);
}

export function Judged(): JSX.Element {
  const { judgement, running } = hearing.value ?? {};
  const memory = store.memory.value;
  const caveats = (judgement?.warnings ?? []).map((text) => ["Warning", text]);
  if (judgement?.bounded) {
    caveats.unshift([
      "Bounded",
      "This is no proof. Raise the bounds below to look further. A proof needs a fixed number of threads, and loops that end.",
    ]);
  }
  const hanging = MACHINES.find((it) => store.hangs.value[it]?.hang);
  if (hanging && judgement?.done && judgement.verdict !== "unsafe") {
    caveats.push([
      "Hangs",
      `This check does not look for them, but the program can hang under ${MEMORY_NAMES[hanging]}.`,
    ]);
  }
  if (store.terms.value.axioms[memory] !== undefined) {
    caveats.unshift([
      "Edited",
      `These are your own axioms, and no longer ${MEMORY_NAMES[memory]}’s.`,
    ]);
  }
  return (
    <>
      <div class="answer">
        <p role="status" aria-label="Verdict" aria-busy={running}>
          <Answer />
        </p>
        {store.finalState.value !== null && (
          <button type="button" class="link" onClick={() => askAbout(null, memory)}>
            Ask the test’s own condition
          </button>
        )}
      </div>
      {caveats.length > 0 && (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: a long list scrolls, by keyboard too
        <ul class="caveats" aria-label="Caveats" tabIndex={0}>
          {caveats.map(([kind, text = ""]) => (
            <li key={text}>
              <strong>{kind}:</strong> <Quoted text={text} />
            </li>
          ))}
        </ul>
      )}
    </>
  );
}
