// The controls that move through a run, and the run itself as a list of moves.

import type { ComponentChildren, JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Frame } from "../../wasm/fencepost";
import { wantsPlaying } from "../state/store";
import { Icon } from "../ui/Icon";

/** Long enough to read a move's sentence. */
const PAUSE_MS = 1400;

interface Props {
  frames: Frame[];
  at: number;
  onGo: (frame: number) => void;
  /** No newer run is on its way. */
  current: boolean;
  /** What stands in its place while the run has no move. */
  children: ComponentChildren;
}

export function Player({ frames, at, onGo, current, children }: Props): JSX.Element {
  const [playing, setPlaying] = useState(false);
  const last = frames.length - 1;
  useEffect(() => {
    if (!playing) return;
    if (at >= last) return setPlaying(false);
    const timer = setTimeout(() => onGo(at + 1), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [playing, at, last, onGo]);

  useLayoutEffect(() => {
    if (!wantsPlaying.value || !current) return;
    wantsPlaying.value = false;
    onGo(0);
    setPlaying(true);
  }, [wantsPlaying.value, current, onGo]);

  const list = useRef<HTMLOListElement>(null);
  useLayoutEffect(() => {
    const item = list.current?.children[at];
    if (!list.current || !(item instanceof HTMLElement)) return;
    list.current.scrollLeft = item.offsetLeft + (item.offsetWidth - list.current.clientWidth) / 2;
  }, [at, frames]);

  const go = (frame: number): void => {
    setPlaying(false);
    onGo(Math.max(0, Math.min(last, frame)));
  };
  const toggle = (): void => {
    if (!playing) onGo(at >= last ? 0 : at + 1);
    setPlaying(!playing);
  };
  if (last === 0) return <div class="moves-player prose">{children}</div>;
  return (
    <div class="moves-player">
      <div class="player-buttons">
        <button
          type="button"
          class="icon-button"
          aria-label="Previous move"
          title="Previous move"
          aria-disabled={at === 0}
          onClick={() => go(at - 1)}
        >
          <Icon name="left" />
        </button>
        <button
          type="button"
          class={at < last ? "primary" : undefined}
          aria-disabled={at >= last}
          onClick={() => go(at + 1)}
        >
          Next move
        </button>
        <button
          type="button"
          class="watch"
          aria-label={playing ? "Pause the moves" : undefined}
          onClick={toggle}
        >
          <Icon name={playing ? "pause" : "play"} />
          {playing ? "Pause" : "Watch"}
        </button>
      </div>
      <ol ref={list} class="moves" aria-label="Moves">
        {frames.map((frame, index) => {
          const stale = frame.reads.some(({ missed }) => missed !== undefined);
          return (
            <li key={index}>
              <button
                type="button"
                class={frame.landing ? "quiet landing" : "quiet"}
                aria-current={index === at ? "step" : undefined}
                onClick={() => go(index)}
              >
                <code>{frame.label}</code>
                {stale && <strong>stale</strong>}
                {frame.violation && <strong>unsafe</strong>}
              </button>
            </li>
          );
        })}
      </ol>
    </div>
  );
}
