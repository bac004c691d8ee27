// A cube's literals, for a node or for a clause of the proof.

import type { JSX } from "preact";
import type { Literal } from "../../wasm/fencepost";
import { pointable } from "../graph/pointing";
import "./node.css";

const TAGS = { kept: "span", added: "ins", removed: "del" } as const;

/** A conjunction. What the parent had and this node has not comes last, struck out. */
export function Formula({ literals }: { literals: Literal[] }): JSX.Element {
  return (
    <ul class="formula">
      {literals.every(({ change }) => change === "removed") && (
        <li class="kept">
          <code>true</code>
        </li>
      )}
      {literals.map(({ text, note, change, fatal, topics }) => {
        const Tag = TAGS[change];
        return (
          <li key={change + text + note} class={fatal ? `${change} fatal` : change}>
            <Tag {...pointable(topics)}>
              {change !== "kept" && <span class="visually-hidden">{change}: </span>}
              <code>{text}</code>
              {note && <small> {note}</small>}
            </Tag>
          </li>
        );
      })}
    </ul>
  );
}
