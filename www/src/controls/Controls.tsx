// The bar that moves through the search: its buttons, its speed and its slider.

import "./controls.css";
import type { JSX } from "preact";
import { setTerms } from "../state/actions";
import { back, play, reset, run, SPEEDS, scrub, speed, step, stop } from "../state/stepping";
import { cursor, isProgram, language, lastStep, motion, outcome } from "../state/store";
import { Icon, IconButton } from "../ui/Icon";

export function Controls(): JSX.Element {
  const moving = motion.value === "running" || motion.value === "playing";
  const playing = motion.value === "playing";
  // A program is run for its answer, unless its search is being followed.
  const next = outcome.value ? null : isProgram.value && lastStep.value === 0 ? "run" : "step";
  // aria-disabled, since `disabled` would drop the focus of someone who has just pressed it.
  return (
    <div class="controls">
      <div class="transport">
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
        <button
          type="button"
          class={next === "run" ? "primary" : undefined}
          title="Search to the end (R)"
          onClick={() => run()}
        >
          <Icon name="run" />
          Run
        </button>
        <button type="button" title="Stop (Esc)" aria-disabled={!moving} onClick={stop}>
          <Icon name="stop" />
          Stop
        </button>
        <IconButton icon="reset" name="Reset" onClick={reset} />
      </div>
      <div class="player">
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
        {language.value !== "cub" && (
          <button
            type="button"
            class="link"
            title="Judge whole executions by this memory model’s axioms, which you can edit"
            onClick={() => setTerms({ byAxioms: true })}
          >
            Axioms
          </button>
        )}
      </div>
    </div>
  );
}
