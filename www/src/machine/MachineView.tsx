// The Machine tab. It keeps only a script, and the checker plays it afresh after each change.

import type { JSX } from "preact";
import { useCallback, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Frame, Graph, Playback, Remark, Script } from "../../wasm/fencepost";
import { GraphView } from "../graph/GraphView";
import { Sentences, SourceLink } from "../node/Sentences";
import { editorHighlight, machineRun, memory, outcome, searched } from "../state/store";
import { ask } from "../worker/client";
import { useAnswer } from "../worker/useAnswer";
import { freshScript, Offers, Start } from "./ByHand";
import { Picture } from "./Picture";
import { Player } from "./Player";
import "./machine.css";

/** The machine takes the model's `number_procs` instead, if it has one. */
const FIRST_SCRIPT = freshScript(2);

/** The run's graph as it stands at a frame: what is new, and which writes have yet to land. */
function graphAt(graph: Graph, frame: Frame, at: number): Graph {
  const buffered = frame.processes.flatMap(({ buffer }) => buffer.map(({ event }) => event));
  const events = graph.events.map((event) => ({
    ...event,
    fresh: event.step === at,
    accesses: event.accesses.map((access) =>
      buffered.includes(event.id) ? { ...access, mark: "buffered" as const } : access,
    ),
  }));
  return { ...graph, events };
}

interface BannerProps {
  kind: string;
  lead: string;
  remark?: Remark;
  /** The remark is a piece of the model, not a sentence. */
  quotes?: boolean;
}

function Banner(props: BannerProps): JSX.Element | null {
  const { kind, lead, remark } = props;
  if (!remark) return null;
  return (
    <p class={`machine-banner ${kind}`}>
      <strong>{lead}</strong> {props.quotes ? <code>{remark.text}</code> : remark.text}{" "}
      <SourceLink remark={remark} />
    </p>
  );
}

/** The last script that the user made here. Any other came from a verdict, a link or a lesson. */
let handmade: Script | null = null;

function setScript(script: Script | null): void {
  handmade = script;
  machineRun.value = script;
}

const TITLES = {
  counterexample: "The counterexample",
  given: "A run on the machine",
  hand: "Play by hand",
};

interface Props {
  playback: Playback;
  mode: keyof typeof TITLES;
}

function Machine({ playback, mode }: Props): JSX.Element | null {
  const { frames, script } = playback;
  const last = frames.length - 1;
  // A run that is given is watched from its start; a run made by hand is taken up at its end.
  const [place, setPlace] = useState<{ playback: Playback; at: number }>();
  const at = place?.playback === playback ? place.at : mode === "hand" ? last : 0;
  const go = useCallback((at: number) => setPlace({ playback, at }), [playback]);
  const frame = frames[at];
  const graph = useMemo(() => frame && graphAt(playback.graph, frame, at), [playback, frame, at]);
  useLayoutEffect(() => {
    editorHighlight.value = frame?.range ?? null;
  }, [frame]);

  // A move that is made often disables itself, and the keyboard's focus must not be lost with it.
  const controls = useRef<HTMLDivElement>(null);
  const edit = (next: Script): void => {
    controls.current?.focus({ preventScroll: true });
    setScript(next);
  };
  const cut = (moves: number): Script => ({ ...script, moves: script.moves.slice(0, moves) });

  if (!frame || !graph) return null;
  const byHand = mode === "hand" && at === last;
  return (
    <div class="machine">
      <header>
        <h3>{TITLES[mode]}</h3>
        {!byHand && (
          <button type="button" onClick={() => edit(cut(at))}>
            Take over from here
          </button>
        )}
        {mode === "hand" && (
          <>
            <button type="button" aria-disabled={last === 0} onClick={() => setScript(cut(-1))}>
              Undo move
            </button>
            <button type="button" aria-disabled={last === 0} onClick={() => setScript(cut(0))}>
              Start again
            </button>
          </>
        )}
        {mode !== "counterexample" && outcome.value?.run && (
          <button type="button" onClick={() => setScript(null)}>
            Show the counterexample
          </button>
        )}
      </header>
      <Player frames={frames} at={at} onGo={go} />
      <section class="machine-story" aria-label="What happened" aria-live="polite">
        <Sentences sentences={frame.story} />
      </section>
      <div class="machine-figures" style={{ "--processes": script.processes }}>
        <div class="machine-side">
          <Picture playback={playback} frame={frame} />
          <div aria-live="polite">
            <Banner kind="unsafe" lead="This state is unsafe:" quotes remark={frame.violation} />
            <Banner
              kind="unknown"
              lead="The search ignores this state:"
              quotes
              remark={frame.excluded}
            />
            <Banner kind="unknown" lead="The machine refused." remark={playback.refusal} />
          </div>
          <div ref={controls} class="by-hand" tabIndex={-1}>
            {byHand && last === 0 && <Start playback={playback} onScript={setScript} />}
            {byHand && <Offers playback={playback} onScript={edit} />}
          </div>
        </div>
        <GraphView
          title="Execution graph"
          graph={graph}
          anchor="top"
          upTo={at}
          fileName="execution"
          empty="Each weak read and write will appear here."
        />
      </div>
    </div>
  );
}

/** The store-buffer machine, playing the counterexample or the user's own moves. */
export function MachineView(): JSX.Element {
  const [source, model] = [searched.value, memory.value];
  const found = outcome.value?.run;
  const script = machineRun.value ?? found ?? FIRST_SCRIPT;
  const { value, error } = useAnswer(async () => {
    if (source === null) return undefined;
    const own = script === handmade || script.moves?.length === 0;
    const mode: Props["mode"] = script === found ? "counterexample" : own ? "hand" : "given";
    return { playback: await ask("play", source, model, script), mode };
  }, [source, model, script]);

  if (error) {
    return (
      <div role="alert">
        <p class="prose">The machine cannot play this. {error}</p>
        {machineRun.value && (
          <button type="button" onClick={() => setScript(null)}>
            Start again
          </button>
        )}
      </div>
    );
  }
  if (!value) return <p class="prose soft">The machine needs a model without errors.</p>;
  return <Machine {...value} />;
}
