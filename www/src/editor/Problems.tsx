// The list under an editor of what is wrong with its text.

import type { JSX } from "preact";
import type { Problem, TextRange } from "../../wasm/fencepost";
import { Quoted } from "../ui/Quoted";

export function Problems(props: {
  problems: Problem[];
  name: string;
  onPick: (range: TextRange) => void;
}): JSX.Element {
  const { problems } = props;
  return (
    <div class="problems" aria-live="polite">
      {problems.length > 0 && (
        <ul aria-label={props.name}>
          {problems.map(({ range, line, column, message, help }) => (
            <li key={`${range.from} ${message}`}>
              <button type="button" class="link" onClick={() => props.onPick(range)}>
                Line {line}, column {column}
              </button>{" "}
              <Quoted text={message} />{" "}
              {help && (
                <span class="help">
                  <Quoted text={help} />
                </span>
              )}
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
