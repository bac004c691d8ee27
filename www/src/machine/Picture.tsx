// The machine at one instant: processes above, their store buffers between, memory below.

import { Fragment, type JSX } from "preact";
import type {
  BufferEntry,
  CellState,
  Frame,
  FrameRead,
  Hang,
  Playback,
  ProcessState,
  ScriptMove,
} from "../../wasm/fencepost";
import { eventTopic } from "../graph/edgeKinds";
import { pointable } from "../graph/pointing";
import { ThreadCode } from "./Thread";

function Cells({ cells }: { cells: CellState[] }): JSX.Element {
  return (
    <ul class="cells">
      {cells.map(({ cell, value, changed }) => (
        <li key={cell} class={changed ? "changed" : undefined} {...pointable([cell])}>
          <code>
            {cell} = <b>{value}</b>
          </code>
        </li>
      ))}
    </ul>
  );
}

function Read({ read }: { read: FrameRead }): JSX.Element {
  const stale = read.missed !== undefined;
  return (
    <li class={stale ? "stale" : undefined} {...pointable([eventTopic(read.event), read.cell])}>
      reads{" "}
      <code>
        {read.cell} = {read.value}
      </code>{" "}
      {stale && <strong>stale</strong>}
      {read.forwarded !== undefined && <em>from its buffer</em>}
    </li>
  );
}

interface QueueProps {
  frame: Frame;
  /** The process's whole buffer. */
  buffer: BufferEntry[];
  /** Under PSO, the one cell that the queue is for. */
  only?: string;
  /** A write has just left it. */
  landing: boolean;
  /** How to land an entry by a press on it, if that can be done. */
  lander: (entry: BufferEntry) => { label: string; land: () => void } | undefined;
}

function Entry({ entry, frame, only, lander }: QueueProps & { entry: BufferEntry }): JSX.Element {
  const writes = entry.writes.filter(({ cell }) => only === undefined || cell === only);
  const missed = frame.reads.some(
    (read) => read.missed === entry.event && writes.some(({ cell }) => cell === read.cell),
  );
  const values = writes.map(({ cell, value }) => (
    <code key={cell}>{only === undefined ? `${cell} := ${value}` : value}</code>
  ));
  const press = lander(entry);
  return (
    <li class={missed ? "stale" : undefined} {...pointable([eventTopic(entry.event)])}>
      {press ? (
        <button type="button" aria-label={press.label} title="Land this write" onClick={press.land}>
          {values}
        </button>
      ) : (
        values
      )}
      {writes.length < entry.writes.length && <small>in {eventTopic(entry.event)}</small>}
      {missed && <strong>unseen</strong>}
    </li>
  );
}

const belongs = ({ writes }: BufferEntry, only?: string): boolean =>
  only === undefined || writes.some(({ cell }) => cell === only);

/** A queue, oldest at the bottom, next to memory. A store fence cuts across all of a process's. */
function Queue(props: QueueProps): JSX.Element {
  const { buffer, only, landing } = props;
  return (
    <div class={landing ? "queue landing" : "queue"}>
      <span class="soft">{only ?? "store buffer"}</span>
      {!buffer.some((entry) => belongs(entry, only)) ? (
        <em class="soft">empty</em>
      ) : (
        <ol aria-label={`${only ? `Buffer of ${only}` : "Store buffer"}, oldest first`}>
          {buffer.map((entry) => (
            <Fragment key={entry.event}>
              {belongs(entry, only) && <Entry {...props} entry={entry} />}
              {entry.fenced && (
                <li
                  class="store-fence"
                  title="What is above this lands after all that is below it, in any of the queues"
                >
                  store fence
                </li>
              )}
            </Fragment>
          ))}
        </ol>
      )}
    </div>
  );
}

/** The cells that a process buffers anywhere in the run, so that its queues do not come and go. */
function bufferedCells({ frames }: Playback, index: number): string[] {
  const entries = frames.flatMap(({ processes }) => processes[index]?.buffer ?? []);
  return [...new Set(entries.flatMap(({ writes }) => writes.map(({ cell }) => cell)))].sort();
}

interface Props {
  playback: Playback;
  frame: Frame;
  /** In a hang a thread may still go round a loop. These are the lines that hold each. */
  waits?: Hang["lines"];
  /** Given this, a press on a thread or on a buffered write makes its move. */
  onMove?: (move: ScriptMove) => void;
}

function Buffers({ playback, frame, onMove, index }: Props & { index: number }): JSX.Element {
  const buffer = frame.processes[index]?.buffer ?? [];
  const cells = playback.buffering === "perCell" ? bufferedCells(playback, index) : [];
  const before = playback.frames[playback.frames.indexOf(frame) - 1]?.processes[index]?.buffer;
  const landed = before?.filter(({ event }) => buffer.every((it) => it.event !== event)) ?? [];
  const lander: QueueProps["lander"] = (entry) => {
    const offer = playback.offers.find(
      ({ action }) =>
        "flush" in action && action.flush === index + 1 && buffer[action.entry] === entry,
    );
    if (!onMove || !offer || offer.obstacle) return undefined;
    return { label: offer.label, land: () => onMove(offer.action) };
  };
  return (
    <div class="buffers">
      {(cells.length > 0 ? cells : [undefined]).map((only) => (
        <Queue
          key={only}
          frame={frame}
          buffer={buffer}
          only={only}
          lander={lander}
          landing={landed.some((entry) => belongs(entry, only))}
        />
      ))}
    </div>
  );
}

/** A program's thread: its name and state, the ways that it can advance, and its code. */
function Thread(props: Props & { index: number; children: JSX.Element }): JSX.Element | null {
  const { playback, frame, onMove, index } = props;
  const { name = "", thread: own } = frame.processes[index] ?? {};
  if (!own) return null;
  const line = props.waits?.[index];
  const thread = line
    ? { ...own, status: "waiting" as const, line, note: `waits at line ${line}` }
    : own;
  const ways = playback.offers.flatMap(({ label, action }) =>
    onMove && "thread" in action && action.thread === index + 1
      ? {
          label,
          choices: action.choices,
          ends: action.does === "end",
          advance: () => onMove(action),
        }
      : [],
  );
  const only = ways.length === 1 ? ways[0] : undefined;
  const onClick = ({ target }: MouseEvent): void => {
    if (target instanceof Element && !target.closest("button")) only?.advance();
  };
  return (
    // biome-ignore lint/a11y: the button in its head does the same for the keyboard
    <div class={`processor is-${thread.status}${only ? " movable" : ""}`} onClick={onClick}>
      <div class="thread-head">
        <h4>{name}</h4>
        <span class="thread-note">{only?.ends ? "about to end" : thread.note}</span>
        {ways.map(({ label, choices, advance }, way) => (
          <button key={way} type="button" class="primary" aria-label={label} onClick={advance}>
            {choices.length > 0 ? choices.join(", ") : "Advance"}
          </button>
        ))}
      </div>
      <ThreadCode
        name={name}
        code={playback.blocks[thread.block]?.code ?? []}
        thread={thread}
        frames={playback.frames.slice(0, playback.frames.indexOf(frame) + 1)}
        process={index + 1}
      />
      {props.children}
    </div>
  );
}

export function Picture(props: Props): JSX.Element {
  const { playback, frame } = props;
  const column = ({ name, thread, locals }: ProcessState, index: number): JSX.Element => {
    const process = index + 1;
    const reads = frame.reads.filter((read) => read.process === process);
    const role = frame.actor === process && !frame.landing ? " acting" : "";
    const inside = (
      <>
        <Cells cells={locals} />
        <ul class="reads">
          {reads.map((read) => (
            <Read key={read} read={read} />
          ))}
        </ul>
      </>
    );
    return (
      <section key={process} class={`core${role}`} aria-label={name.replace(/^process/, "Process")}>
        {thread ? (
          <Thread {...props} index={index}>
            {inside}
          </Thread>
        ) : (
          <div class="processor">
            <h4>{name}</h4>
            {inside}
          </div>
        )}
        {playback.buffering === "none" ? (
          <div class="wire" />
        ) : (
          <Buffers {...props} index={index} />
        )}
      </section>
    );
  };
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: many processes scroll, from the keyboard too
    <div class={frame.violation ? "machine-picture gone-wrong" : "machine-picture"} tabIndex={0}>
      {frame.processes.map(column)}
      <section class="shared-memory" aria-label="Shared memory">
        <h4>memory</h4>
        <Cells cells={frame.memory} />
      </section>
    </div>
  );
}
