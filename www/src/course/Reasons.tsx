// A task's judgement, with the runs and the cycles that it rests on.

import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { Quoted } from "../ui/Quoted";
import { Moves } from "../verdict/Moves";
import type { Exhibit, Judgement, Reason } from "./judge/judgement";

const SHOW: Record<Exhibit["shows"], string> = {
  run: "Show the run",
  hang: "Show the hang",
  execution: "Show the execution",
  cycle: "Show the cycle",
  proof: "Show the proof",
};

/** More moves than this are no use as a list, and push the button that plays them out of sight. */
const LONG_RUN = 10;

function Cycle({ cycle }: { cycle: NonNullable<Reason["cycle"]> }): JSX.Element {
  return (
    <>
      <p>One way to go wrong would take this cycle, and nothing comes before itself.</p>
      <ol class="reason-cycle">
        {cycle.map(({ event, link }, at) => (
          <li key={at}>
            <Quoted text={event} /> <i>{at + 1 < cycle.length ? link : `${link} the first`}</i>
          </li>
        ))}
      </ol>
    </>
  );
}

export function Reasons(props: {
  judgement: Judgement;
  onShow: (exhibit: Exhibit) => void;
}): JSX.Element {
  const { right, text, reasons } = props.judgement;
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => box.current?.scrollIntoView({ block: "nearest" }), [props.judgement]);
  return (
    <div ref={box} class="reasons">
      <p class={right ? "judgement right" : "judgement wrong"}>
        <b>{right ? "Solved." : "Not yet."}</b> <Quoted text={text} />
      </p>
      {reasons.map(({ gist, text, moves, cycle, exhibit }, at) => (
        <div key={at} class="reason">
          {gist && (
            <p class="gist">
              <Quoted text={gist} />
            </p>
          )}
          <p>
            <Quoted text={text} />
          </p>
          {moves && moves.length > 0 && !(exhibit && moves.length > LONG_RUN) && (
            <Moves moves={moves} />
          )}
          {cycle && <Cycle cycle={cycle} />}
          {exhibit && (
            <button type="button" class="scene" onClick={() => props.onShow(exhibit)}>
              {SHOW[exhibit.shows]}
            </button>
          )}
        </div>
      ))}
    </div>
  );
}
