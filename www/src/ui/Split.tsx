// Panes that the user can resize, by pointer or by keyboard.

import "./split.css";
import type { Signal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { useRef } from "preact/hooks";

const [LEAST, MOST] = [15, 85];
const KEYS: Record<string, number> = { ArrowLeft: -2, ArrowUp: -2, ArrowRight: 2, ArrowDown: 2 };

export function isShare(value: unknown): boolean {
  return typeof value === "number" && value >= LEAST && value <= MOST;
}

/** Two panes and a handle between them, or the first alone. `share` is its part, in per cent. */
export function Split(props: {
  name: string;
  share: Signal<number>;
  /** The first goes above the second. */
  stacked?: boolean;
  children: [ComponentChildren, ComponentChildren];
}): JSX.Element {
  const { share, stacked, children } = props;
  const frame = useRef<HTMLDivElement>(null);
  const resize = (percent: number): void => {
    share.value = Math.round(Math.min(MOST, Math.max(LEAST, percent)) * 10) / 10;
  };
  const onPointerMove = (event: JSX.TargetedPointerEvent<HTMLElement>): void => {
    const box = frame.current?.getBoundingClientRect();
    if (!box || !event.currentTarget.hasPointerCapture(event.pointerId)) return;
    const { clientX: x, clientY: y } = event;
    resize(100 * (stacked ? (y - box.top) / box.height : (x - box.left) / box.width));
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const change = KEYS[event.key];
    if (change === undefined) return;
    event.preventDefault();
    resize(share.value + change);
  };
  if (!children[1]) return <div class="split alone">{children[0]}</div>;
  return (
    <div
      ref={frame}
      class={stacked ? "split stacked" : "split"}
      style={{ "--first": `${share.value}fr`, "--second": `${100 - share.value}fr` }}
    >
      {children[0]}
      <hr
        class="handle"
        aria-label={props.name}
        aria-orientation={stacked ? "horizontal" : "vertical"}
        aria-valuemin={LEAST}
        aria-valuemax={MOST}
        aria-valuenow={share.value}
        tabIndex={0}
        onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
        onPointerMove={onPointerMove}
        onKeyDown={onKeyDown}
      />
      {children[1]}
    </div>
  );
}
