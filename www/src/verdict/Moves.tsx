import "./moves.css";
import type { JSX } from "preact";

/** A run in one line, with the moves at the `fenced` indices marked. */
export function Moves({ moves, fenced }: { moves: string[]; fenced?: number[] }): JSX.Element {
  return (
    <ol class="moves-in-line">
      {moves.map((move, index) => (
        <li key={index} data-fenced={fenced?.includes(index)}>
          {move}
        </li>
      ))}
    </ol>
  );
}
