// The Machine and Graph tabs. It keeps only a script, and the checker plays it afresh after each change.

import type { JSX } from "preact";
import { useCallback, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type {
  Frame,
  Graph,
  Hang,
  Playback,
  Remark,
  Script,
  ScriptMove,
} from "../../wasm/fencepost";
import { GraphView } from "../graph/GraphView";
import { Sentences, SourceLink } from "../node/Sentences";
import {
  analysis,
  editorHighlight,
  falsePath,
  hang,
  machine,
  machineRun,
  outcome,
  searched,
  view,
} from "../state/store";
import { ask } from "../worker/client";
import { useAnswer } from "../worker/useAnswer";
import { freshScript, Offers, Sizes, Start } from "./ByHand";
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
  hang: "A run that hangs",
  falsePath: "A false path",
  given: "A run on the machine",
  hand: "Play by hand",
};

interface Props {
  playback: Playback;
  mode: keyof typeof TITLES;
  /** The one that the run ends in. */
  hang?: Hang;
  /** No newer run is on its way. */
  current: boolean;
}

function Machine({ playback, mode, hang, current }: Props): JSX.Element | null {
  const { frames, script } = playback;
  const last = frames.length - 1;
  const ofProgram = playback.blocks.length > 0;
  // A model's run from a link or a lesson is watched from its start. A program's last frame tells
  // all of its run, with each move marked on its line.
  const [place, setPlace] = useState<{ playback: Playback; at: number }>();
  const at = place?.playback === playback ? place.at : mode !== "given" || ofProgram ? last : 0;
  const go = useCallback((at: number) => setPlace({ playback, at }), [playback]);
  const frame = frames[at];
  const graph = useMemo(() => frame && graphAt(playback.graph, frame, at), [playback, frame, at]);
  useLayoutEffect(() => {
    editorHighlight.value = (ofProgram && frame?.violation?.range) || frame?.range || null;
  }, [frame]);

  // A move that is made often disables itself, and the keyboard's focus must not be lost with it.
  const controls = useRef<HTMLDivElement>(null);
  const hasMoved = useRef(false);
  const edit = (next: Script): void => {
    hasMoved.current = true;
    setScript(next);
  };
  useLayoutEffect(() => {
    if (hasMoved.current && document.activeElement === document.body) {
      controls.current?.focus({ preventScroll: true });
    }
    hasMoved.current = false;
  }, [playback]);
  const cut = (moves: number): Script => ({ ...script, moves: script.moves.slice(0, moves) });

  if (!frame || !graph) return null;
  const byHand = mode === "hand" && at === last;
  // A second press must not add to a run that the first has already replaced.
  const onMove = (move: ScriptMove): void => {
    if (current) edit({ ...script, moves: [...script.moves, move] });
  };
  const banners = (
    <div class="machine-banners" aria-live="polite">
      <Banner
        kind="unsafe"
        lead={ofProgram ? "Unsafe:" : "This state is unsafe:"}
        quotes={!ofProgram}
        remark={frame.violation}
      />
      <Banner kind="unknown" lead="The search ignores this state:" quotes remark={frame.excluded} />
      <Banner kind="unknown" lead="The machine refused." remark={playback.refusal} />
      {mode === "falsePath" && at === last && !playback.refusal && !frame.violation && (
        <Banner
          kind="unknown"
          lead="No bug."
          remark={{
            text: "The search’s path takes a step that no real thread can.",
            range: outcome.value?.refusal?.range,
          }}
        />
      )}
      {hang && at === last && (
        <Banner kind="unknown" lead="A hang:" remark={{ text: hang.summary, range: undefined }} />
      )}
    </div>
  );
  const isGraph = view.value === "graph";
  // A program's moves are made in its picture.
  const offers = byHand && (!ofProgram || isGraph);
  return (
    <div class={ofProgram ? "machine of-program" : "machine"}>
      <header>
        <h3>{TITLES[mode]}</h3>
        <span class="soft">
          move {at} of {last}
        </span>
        <div class="machine-actions">
          {byHand && last === 0 && <Sizes playback={playback} onScript={setScript} />}
          {!byHand && (
            <button type="button" onClick={() => edit(cut(at))}>
              Take over from here
            </button>
          )}
          {mode === "hand" && last > 0 && (
            <>
              <button type="button" onClick={() => edit(cut(-1))}>
                Undo move
              </button>
              <button type="button" onClick={() => edit(cut(0))}>
                Start again
              </button>
            </>
          )}
          {mode !== "counterexample" && outcome.value?.run && (
            <button type="button" onClick={() => setScript(null)}>
              Show the counterexample
            </button>
          )}
        </div>
      </header>
      <Player frames={frames} at={at} onGo={go} current={current}>
        {byHand &&
          (offers
            ? "Choose which move comes first."
            : `Press a thread to advance it${machine.value === "sc" ? "" : ", or a buffered write to land it"}.`)}
      </Player>
      <section class="machine-story" aria-label="What happened" aria-live="polite">
        <Sentences sentences={frame.story} />
      </section>
      {banners}
      <div
        ref={controls}
        class="machine-figures"
        style={{ "--processes": script.processes }}
        tabIndex={-1}
      >
        {offers && <Offers playback={playback} onScript={edit} />}
        {!isGraph && (
          <div class="machine-side">
            <section aria-label={byHand && !offers ? "Choose a move" : undefined}>
              <Picture
                playback={playback}
                frame={frame}
                waits={at === last ? hang?.lines : undefined}
                onMove={byHand && !offers ? onMove : undefined}
              />
            </section>
            {offers && last === 0 && <Start playback={playback} onScript={setScript} />}
          </div>
        )}
        <GraphView
          title="Execution graph"
          graph={graph}
          anchor="top"
          upTo={at}
          fileName="execution"
          empty={`Each ${ofProgram ? "shared" : "weak"} read and write will appear here.`}
        />
      </div>
    </div>
  );
}

/** The store-buffer machine, playing the counterexample or the user's own moves. */
export function MachineView(): JSX.Element {
  const [source, model] = [searched.value, machine.value];
  const found = outcome.value?.run;
  const script = machineRun.value ?? found ?? FIRST_SCRIPT;
  const { value, error } = useAnswer(async () => {
    if (source === null) return undefined;
    const own = script === handmade || script.moves?.length === 0;
    const other = own ? "hand" : script === falsePath.peek() ? "falsePath" : "given";
    const mode: Props["mode"] = script === found ? "counterexample" : other;
    return { playback: await ask("play", source, model, script), mode, script };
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
  if (!value) {
    const hasProblems = analysis.value?.problems.length;
    return (
      <p class="prose soft">{hasProblems ? "The machine needs a text without errors." : ""}</p>
    );
  }
  const { playback, mode } = value;
  // A link brings its own copy of the run.
  const endsHung = JSON.stringify(hang.value?.run) === JSON.stringify(playback.script);
  return (
    <Machine
      playback={playback}
      mode={endsHung && mode === "given" ? "hang" : mode}
      hang={endsHung ? hang.value : undefined}
      current={value.script === script}
    />
  );
}
