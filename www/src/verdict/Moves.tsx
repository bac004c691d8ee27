import "./moves.css";
import type { JSX } from "preact";
import type { Script, ScriptMove } from "../../wasm/fencepost";

function describe(move: ScriptMove): string {
  return "flush" in move
    ? `#${move.flush}’s write lands`
    : `${move.transition}(${move.processes.map((process) => `#${process}`).join(", ")})`;
}

/** A run in one line, with the firings of the `fenced` transition marked. */
export function Moves({ run, fenced }: { run: Script; fenced?: string }): JSX.Element {
  return (
    <ol class="moves-in-line">
      {run.moves.map((move, index) => (
        <li key={index} data-fenced={"transition" in move && move.transition === fenced}>
          {describe(move)}
        </li>
      ))}
    </ol>
  );
}
