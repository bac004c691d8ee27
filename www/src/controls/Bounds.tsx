// The bar where axioms judge: Run and Stop, the bounds, and why there is nothing to step through.

import "./controls.css";
import type { JSX } from "preact";
import { setTerms } from "../state/actions";
import { hearing } from "../state/judging";
import { run, stop } from "../state/stepping";
import { analysis, isProgram, terms } from "../state/store";
import { MOST } from "../state/terms";
import { Icon } from "../ui/Icon";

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
    <div class="controls">
      <div class="transport">
        <button type="button" title="Judge every execution (R)" onClick={() => run()}>
          <Icon name="run" />
          Run
        </button>
        <button
          type="button"
          title="Stop (Esc)"
          aria-disabled={!hearing.value?.running}
          onClick={stop}
        >
          <Icon name="stop" />
          Stop
        </button>
      </div>
      <div class="bounds">
        {isOpen && <Bound name="threads" label="Threads" hint="How many each “any” stands for" />}
        <Bound name="laps" label="Laps" hint="How many laps each loop may run" />
        <p>
          Axioms judge whole executions, with no machine and no one clock. So there is no Step, no
          tree and no fence repair.
        </p>
      </div>
    </div>
  );
}
