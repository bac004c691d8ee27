// A node's fate in words and as a shape, so that colour is never the only sign.

import type { JSX } from "preact";
import type { Fate } from "../../wasm/fencepost";

const CIRCLE = "M-13 0a13 13 0 1 0 26 0a13 13 0 1 0-26 0";
const OCTAGON = "M-5.5-13h11L13-5.5v11L5.5 13h-11L-13 5.5v-11z";
const SQUARE = "M-9-12H9q3 0 3 3V9q0 3-3 3H-9q-3 0-3-3V-9q0-3 3-3z";
const DIAMOND = "M0-16L16 0 0 16-16 0z";
const LOOP = "M11.3-6.5A13 13 0 1 0 13 1M12.4-13l-.8 6.8-6.6-1.4";
const STAR =
  "M0-17.5 4.3-10.4 12.4-12.4 10.4-4.3 17.5 0 10.4 4.3 12.4 12.4 4.3 10.4 0 17.5-4.3 10.4-12.4 12.4-10.4 4.3-17.5 0-10.4-4.3-12.4-12.4-4.3-10.4z";

export const FATES: Record<Fate, { words: string; outline: string }> = {
  waiting: { words: "waiting", outline: CIRCLE },
  expanded: { words: "expanded", outline: CIRCLE },
  covered: { words: "covered", outline: SQUARE },
  clash: { words: "values clash", outline: DIAMOND },
  bufferClash: { words: "buffer clash", outline: DIAMOND },
  cycle: { words: "ghb cycle", outline: LOOP },
  meetsInit: { words: "meets init", outline: STAR },
  spurious: { words: "no real run", outline: STAR },
  retracted: { words: "retracted", outline: OCTAGON },
  abandoned: { words: "abandoned", outline: OCTAGON },
};

export function FateShape({ fate, number }: { fate: Fate; number?: number }): JSX.Element {
  const digits = String(number ?? "").length;
  return (
    <svg class={`shape fate-${fate}`} viewBox="-18 -18 36 36" aria-hidden="true">
      <path d={FATES[fate].outline} />
      <text y="0.35em" font-size={Math.min(13, 38 / digits)}>
        {number}
      </text>
    </svg>
  );
}
