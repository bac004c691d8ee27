// Play by hand: the start state to choose, and the moves that can come next.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Offer, OpenCell, Playback, Script, ScriptMove, Setting } from "../../wasm/fencepost";
import { SourceLink } from "../node/Sentences";

/** More would not fit in the picture. */
const MOST_PROCESSES = 8;
const MOST_THREADS = 4;

const upTo = (length: number): number[] => Array.from({ length }, (_, index) => index + 1);

export const freshScript = (processes: number): Script => ({ processes, initial: [], moves: [] });

const withSetting = (settings: Setting[], setting: Setting): Setting[] => [
  setting,
  ...settings.filter(({ cell }) => cell !== setting.cell),
];

function Choice(props: { open: OpenCell; onPick: (setting: Setting) => void }): JSX.Element {
  const { cell, value, options } = props.open;
  const onChange = (event: { currentTarget: { value: string } }): void =>
    props.onPick({ cell, value: event.currentTarget.value.trim() });
  return (
    // biome-ignore lint/a11y/noLabelWithoutControl: the control is in either branch
    <label class="choice">
      <code>{cell}</code>
      {options.length > 0 ? (
        <select value={value} onChange={onChange}>
          {options.map((option) => (
            <option key={option}>{option}</option>
          ))}
        </select>
      ) : (
        <input type="text" size={4} value={value} onChange={onChange} />
      )}
    </label>
  );
}

interface Props {
  playback: Playback;
  onScript: (script: Script) => void;
}

export function Start({ playback, onScript }: Props): JSX.Element {
  const { script, open, fixed } = playback;
  const counts = upTo(Math.max(MOST_PROCESSES, script.processes));
  return (
    <fieldset class="start">
      <legend class="caption">Start state</legend>
      <label class="choice">
        Processes
        <select
          value={script.processes}
          disabled={fixed !== undefined}
          onChange={(event) => onScript(freshScript(Number(event.currentTarget.value)))}
        >
          {counts.map((count) => (
            <option key={count}>{count}</option>
          ))}
        </select>
      </label>
      {open.map((cell) => (
        <Choice
          key={cell.cell}
          open={cell}
          onPick={(setting) =>
            onScript({ ...script, initial: withSetting(script.initial, setting), moves: [] })
          }
        />
      ))}
    </fieldset>
  );
}

/** How many threads run each `threads any` block of a program. */
export function Sizes({ playback, onScript }: Props): JSX.Element {
  const { script, blocks } = playback;
  const sizes = script.blocks ?? [];
  const resize = (block: number, size: number): void => {
    const next = sizes.with(block, size);
    onScript({ ...freshScript(next.reduce((sum, it) => sum + it)), blocks: next });
  };
  return (
    <>
      {sizes.map(
        (size, block) =>
          blocks[block]?.open && (
            <label key={block} class="choice">
              {blocks[block].name ?? "Threads"}
              <select
                value={size}
                onChange={(event) => resize(block, Number(event.currentTarget.value))}
              >
                {upTo(Math.max(MOST_THREADS, size)).map((count) => (
                  <option key={count}>{count}</option>
                ))}
              </select>
            </label>
          ),
      )}
    </>
  );
}

function Enabled(props: { offer: Offer; onMove: (move: ScriptMove) => void }): JSX.Element {
  const { label, action } = props.offer;
  const [chosen, setChosen] = useState<Setting[]>([]);
  const picks = props.offer.picks.map((open) => ({
    ...open,
    ...chosen.find(({ cell }) => cell === open.cell),
  }));
  const move =
    "picks" in action
      ? { ...action, picks: picks.map(({ cell, value }) => ({ cell, value })) }
      : action;
  return (
    <li>
      <button
        type="button"
        class={"flush" in action ? "landing" : undefined}
        onClick={() => props.onMove(move)}
      >
        <code>{label}</code>
      </button>
      {picks.map((open) => (
        <Choice key={open.cell} open={open} onPick={(it) => setChosen(withSetting(chosen, it))} />
      ))}
    </li>
  );
}

/** Namesakes share a label, so the move itself is the key. */
const keyOf = ({ action }: Offer): string => JSON.stringify(action);

export function Offers({ playback, onScript }: Props): JSX.Element {
  const { script, offers } = playback;
  const enabled = offers.filter(({ obstacle }) => !obstacle);
  const actors = [...new Set(enabled.map(({ actor }) => actor))].sort(
    (a, b) => (a ?? 0) - (b ?? 0),
  );
  const disabled = offers.length - enabled.length;
  return (
    <section class="offers" aria-label="Choose a move">
      <h3 class="caption">Choose a move</h3>
      {enabled.length === 0 && <p class="soft">No move is enabled here.</p>}
      {actors.map((actor) => (
        <ul key={actor} aria-label={actor ? `Moves of process #${actor}` : "Moves of no process"}>
          {enabled
            .filter((offer) => offer.actor === actor)
            .map((offer) => (
              <Enabled
                key={keyOf(offer)}
                offer={offer}
                onMove={(move) => onScript({ ...script, moves: [...script.moves, move] })}
              />
            ))}
        </ul>
      ))}
      {disabled > 0 && (
        <details>
          <summary>
            Why {disabled === 1 ? "one other move is" : `${disabled} other moves are`} disabled
          </summary>
          <ul aria-label="Disabled moves">
            {offers.map(
              (offer) =>
                offer.obstacle && (
                  <li key={keyOf(offer)}>
                    {offer.obstacle.text} <SourceLink remark={offer.obstacle} />
                  </li>
                ),
            )}
          </ul>
        </details>
      )}
    </section>
  );
}
