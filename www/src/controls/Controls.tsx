// Run and Stop, which every activity has, and the controls that only the search has.

import "./controls.css";
import type { JSX } from "preact";
import { hearing } from "../state/judging";
import { back, play, reset, run, SPEEDS, scrub, speed, step, stop } from "../state/stepping";
import { activity, cursor, isJudged, lastStep, motion, outcome, plain } from "../state/store";
import { Icon, IconButton } from "../ui/Icon";
import { reveal } from "../ui/reveal";

async function runAndReveal(): Promise<void> {
  void reveal(".answer");
  await run();
  if (activity.value === "threads" && outcome.value?.run) await reveal(".detail-pane");
}

export function Transport(): JSX.Element {
  const isSearch = activity.value === "search";
  const moving = isJudged.value
    ? hearing.value?.running
    : motion.value === "running" || motion.value === "playing";
  // Axioms judge without being asked.
  const next =
    outcome.value || isJudged.value || moving ? null : isSearch && plain.value ? "step" : "run";
  // aria-disabled, since `disabled` would drop the focus of someone who has just pressed it.
  return (
    <div class="transport">
      {isSearch && (
        <>
          <button type="button" title="Back (B)" aria-disabled={cursor.value === 0} onClick={back}>
            <Icon name="back" />
            Back
          </button>
          <button
            type="button"
            class={next === "step" ? "primary" : undefined}
            title="Handle the next node (S)"
            onClick={step}
          >
            <Icon name="step" />
            Step
          </button>
        </>
      )}
      <button
        type="button"
        class={next === "run" ? "primary" : undefined}
        title="Check it to the end (R)"
        onClick={runAndReveal}
      >
        <Icon name="run" />
        Run
      </button>
      <button type="button" title="Stop (Esc)" aria-disabled={!moving} onClick={stop}>
        <Icon name="stop" />
        Stop
      </button>
    </div>
  );
}

/** The search's speed and its slider. */
export function Pace(): JSX.Element {
  const playing = motion.value === "playing";
  return (
    <div class="player">
      <IconButton icon="reset" name="Reset" onClick={reset} />
      <IconButton
        icon={playing ? "pause" : "play"}
        name={playing ? "Pause" : "Play"}
        onClick={playing ? stop : play}
      />
      <select
        aria-label="Speed"
        value={speed.value}
        onChange={(event) => (speed.value = Number(event.currentTarget.value))}
      >
        {SPEEDS.map((choice) => (
          <option key={choice} value={choice}>
            {choice}×
          </option>
        ))}
      </select>
      <input
        type="range"
        aria-label="Position in the search"
        min={0}
        max={lastStep.value}
        value={cursor.value}
        disabled={lastStep.value === 0}
        onInput={(event) => scrub(event.currentTarget.valueAsNumber)}
      />
      <span class="position">
        step {cursor.value.toLocaleString("en")} of {lastStep.value.toLocaleString("en")}
      </span>
    </div>
  );
}
