// The bounds within which axioms judge.

import "./controls.css";
import type { JSX } from "preact";
import { setTerms } from "../state/actions";
import { analysis, isProgram, terms } from "../state/store";
import { MOST } from "../state/terms";

function Bound(props: { name: keyof typeof MOST; label: string; hint: string }): JSX.Element {
  const { name } = props;
  const onChange = ({ currentTarget }: JSX.TargetedEvent<HTMLInputElement>): void => {
    const wanted = Math.round(currentTarget.valueAsNumber) || 1;
    const bound = Math.min(MOST[name], Math.max(1, wanted));
    currentTarget.valueAsNumber = bound;
    setTerms({ [name]: bound });
  };
  return (
    <label title={props.hint}>
      {props.label}{" "}
      <input type="number" min={1} max={MOST[name]} value={terms.value[name]} onChange={onChange} />
    </label>
  );
}

export function Bounds(): JSX.Element {
  const isOpen = isProgram.value && analysis.value?.processes === undefined;
  return (
    <div class="bounds">
      {isOpen && <Bound name="threads" label="Threads" hint="How many each “any” stands for" />}
      <Bound name="laps" label="Laps" hint="How many laps each loop may run" />
    </div>
  );
}
