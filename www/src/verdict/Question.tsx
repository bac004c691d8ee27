// What is being asked of the model, and the answer so far.

import "./verdict.css";
import type { ComponentChildren, JSX } from "preact";
import type { Advice, Hangs, Outcome, Remark } from "../../wasm/fencepost";
import { repair } from "../fences/repair";
import { examples } from "../gallery/examples";
import { askAbout, watchRun } from "../state/actions";
import * as store from "../state/store";
import { Quoted } from "../ui/Quoted";
import { reveal } from "../ui/reveal";
import { Judged } from "./Judged";
import { MemorySwitch } from "./MemorySwitch";
import { verdicts } from "./sideBySide";
import { safeSoFar, sizesUnderWay, useAdvice } from "./unknown";
import { VERDICT_WORDS } from "./words";

/** The children are the controls that ask it. */
export function Question({ children }: { children: ComponentChildren }): JSX.Element {
  return (
    <div class="question">
      <h2>
        <Asked />
      </h2>
      <MemorySwitch />
      {children}
      {store.isJudged.value ? <Judged /> : <Searched />}
    </div>
  );
}

function Searched(): JSX.Element {
  const outcome = store.outcome.value;
  const advice = useAdvice();
  return (
    <>
      <div class="answer">
        {/* While it runs, a screen reader waits for the end and does not read out each count. */}
        <p role="status" aria-label="Verdict" aria-busy={store.motion.value === "running"}>
          <Answer />
        </p>
        <NextMoves outcome={outcome} advice={advice} />
        {outcome && <NoHang outcome={outcome} />}
        {store.finalState.value !== null && (
          <button type="button" class="link" onClick={() => askAbout(null, store.memory.value)}>
            Ask the test’s own condition
          </button>
        )}
      </div>
      <Caveats outcome={outcome} advice={advice} />
    </>
  );
}

function Asked(): JSX.Element {
  const state = store.finalState.value;
  if (state !== null) {
    return (
      <>
        Can this test end with <code>{state.replace(/;\s*$/, "")}</code>?
      </>
    );
  }
  const processes = store.analysis.value?.processes;
  const asked = store.analysis.value?.requirement ? "requirement fails" : "condition holds";
  const isOpen =
    processes === undefined && !store.isJudged.value && store.analysis.value?.problems.length === 0;
  const general = store.isLitmus.value
    ? `Can this test end in a state where its ${asked}?`
    : store.isProgram.value
      ? `Is this program safe${isOpen ? ", with any number of threads" : ""}?`
      : processes === undefined
        ? "Can this model reach an unsafe state, with any number of processes?"
        : `Can this model reach an unsafe state, with its ${processes === 1 ? "one process" : `${processes} processes`}?`;
  return <>{examples.find(({ source }) => source === store.source.value)?.question ?? general}</>;
}

function Answer(): JSX.Element {
  const verdict = (kind: store.VerdictKind, text: string): JSX.Element => (
    <>
      <strong class={`verdict is-${kind}`}>{VERDICT_WORDS[kind]}</strong> <Quoted text={text} />
    </>
  );
  const outcome = store.outcome.value;
  if (outcome && outcome.verdict !== "unknown" && store.isLitmus.value) {
    const runs = outcome.verdict === "safe" ? "No run" : "Some run";
    return verdict(
      outcome.verdict,
      `${runs} under ${store.memory.value.toUpperCase()} ends in such a state.`,
    );
  }
  if (outcome?.verdict === "unknown") return verdict("unknown", safeSoFar() + outcome.summary);
  if (outcome) return verdict(outcome.verdict, outcome.summary);
  if (store.analysis.value?.problems.length) {
    return <>No verdict: the {store.noun.value} has a problem, which is listed under the editor.</>;
  }
  const { expanded = 0, waiting = 0 } = store.progress.value ?? {};
  const counts = `${expanded.toLocaleString("en")} expanded, ${waiting.toLocaleString("en")} waiting`;
  if (store.motion.value === "stopped") {
    return verdict(
      "unknown",
      `${safeSoFar()}The search was stopped (${counts}). Run takes it up again.`,
    );
  }
  if (store.motion.value === "running") return <>{`Searching: ${counts}…${sizesUnderWay()}`}</>;
  if (store.activity.value !== "search") {
    const other =
      store.activity.value === "threads"
        ? "try to break it by hand"
        : "choose a state in the table";
    return (
      <>
        Press <b>Run</b> for the answer, or {other}.
      </>
    );
  }
  if (store.cursor.value < store.lastStep.value) return <>Looking back at an earlier step.</>;
  if (store.cursor.value > 0) return <>No verdict yet: {counts}.</>;
  return (
    <>
      Press <b>Step</b> to search backward from the bad states, or <b>Run</b> for the answer.
    </>
  );
}

/**
 * What the look for hangs has found, once the user has asked for the verdict. Beside an unsafe one,
 * or none yet, only a hang is news.
 */
function hangsBeside(outcome: Outcome | null): Hangs | undefined {
  const found = store.hangs.value[store.memory.value];
  if (outcome && outcome.verdict !== "unsafe") return found;
  const isAsked = outcome || store.motion.value === "running" || store.motion.value === "stopped";
  return isAsked && found?.hang ? found : undefined;
}

function NoHang({ outcome }: { outcome: Outcome }): JSX.Element | null {
  const found = hangsBeside(outcome);
  if (!store.isProgram.value || outcome.verdict === "unsafe") return null;
  if (found?.hang || found?.cut) return null;
  return (
    <span class="aside">
      <Quoted text={found?.summary ?? "Looking for hangs…"} />
    </span>
  );
}

interface Ending {
  outcome: Outcome | null;
  advice?: Advice;
}

function NextMoves({ outcome, advice }: Ending): JSX.Element {
  const move = (name: string, act: () => void): JSX.Element => {
    const onClick = (): void => {
      act();
      void reveal(".detail-pane");
    };
    return (
      <button type="button" class="link" onClick={onClick}>
        {name}
      </button>
    );
  };
  const hang = hangsBeside(outcome)?.hang;
  const falsePath = advice?.falsePath;
  const isWeak = store.memory.value !== "sc" && store.analysis.value?.weak;
  const isPastHelp = verdicts.value.sc === "unsafe";
  return (
    <>
      {outcome?.verdict === "safe" && move("Read the proof", () => (store.detail.value = "proof"))}
      {outcome?.run && move("Watch it happen", () => watchRun(null, { play: true }))}
      {falsePath &&
        move("Watch the false path", () => {
          store.falsePath.value = falsePath;
          watchRun(falsePath, { play: true });
        })}
      {hang && move("Watch it hang", () => watchRun(hang.run, { play: true }))}
      {(outcome?.run || (hang && !store.hangs.value.sc?.hang)) &&
        isWeak &&
        (isPastHelp ? (
          <span class="aside">It fails under SC too, so no fence can help.</span>
        ) : (
          move("Repair with fences", repair)
        ))}
    </>
  );
}

function Caveats({ outcome, advice }: Ending): JSX.Element | null {
  const found = hangsBeside(outcome);
  const caveats: (Partial<Remark> & { kind: string; text: string })[] = [
    ...(found?.hang ? [{ kind: "It can hang", text: found.hang.summary }] : []),
    ...(found?.cut ? [{ kind: "Hangs", text: found.summary }] : []),
    ...(outcome?.refusal ? [{ kind: "The path fails here", ...outcome.refusal }] : []),
    ...(advice?.obstacles ?? []).map((text) => ({ kind: "Why", text })),
    ...(advice?.tries ?? []).map((text) => ({ kind: "Try", text })),
    ...(outcome?.warnings ?? []).map((text) => ({ kind: "Warning", text })),
    ...(outcome?.locked ? [{ kind: "Locked", ...outcome.locked }] : []),
    ...(outcome?.assumed ?? []).map((remark) => ({ kind: "Assumed", ...remark })),
  ];
  if (caveats.length === 0) return null;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a long list scrolls, by keyboard too
    <ul class="caveats" aria-label="Caveats" tabIndex={0}>
      {caveats.map(({ kind, text, range }) => (
        <li key={text}>
          <strong>{kind}:</strong> <Quoted text={text} />{" "}
          {range && (
            <button
              type="button"
              class="link"
              onClick={() => (store.editorHighlight.value = range)}
            >
              Show where
            </button>
          )}
        </li>
      ))}
    </ul>
  );
}
