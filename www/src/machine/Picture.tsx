// The machine at one instant: processes above, their store buffers between, memory below.

import type { JSX } from "preact";
import type {
  BufferEntry,
  CellState,
  Frame,
  FrameRead,
  Playback,
  ProcessState,
} from "../../wasm/fencepost";
import { eventTopic } from "../graph/edgeKinds";
import { pointable } from "../graph/pointing";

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
  entries: BufferEntry[];
  /** Under PSO, the one cell that the queue is for. */
  only?: string;
  /** A write has just left it. */
  landing: boolean;
}

function Entry({ entry, frame, only }: QueueProps & { entry: BufferEntry }): JSX.Element {
  const writes = entry.writes.filter(({ cell }) => only === undefined || cell === only);
  const missed = frame.reads.some(
    (read) => read.missed === entry.event && writes.some(({ cell }) => cell === read.cell),
  );
  return (
    <li class={missed ? "stale" : undefined} {...pointable([eventTopic(entry.event)])}>
      {writes.map(({ cell, value }) => (
        <code key={cell}>{only === undefined ? `${cell} := ${value}` : value}</code>
      ))}
      {writes.length < entry.writes.length && <small>in {eventTopic(entry.event)}</small>}
      {missed && <strong>unseen</strong>}
    </li>
  );
}

/** A queue, oldest at the bottom, next to memory. */
function Queue(props: QueueProps): JSX.Element {
  const { entries, only, landing } = props;
  return (
    <div class={landing ? "queue landing" : "queue"}>
      <span class="soft">{only ?? "store buffer"}</span>
      {entries.length === 0 ? (
        <em class="soft">empty</em>
      ) : (
        <ol aria-label={`${only ? `Buffer of ${only}` : "Store buffer"}, oldest first`}>
          {entries.map((entry) => (
            <Entry key={entry.event} {...props} entry={entry} />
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
}

function Buffers({ playback, frame, index }: Props & { index: number }): JSX.Element {
  const buffer = frame.processes[index]?.buffer ?? [];
  const cells = playback.buffering === "perCell" ? bufferedCells(playback, index) : [];
  const before = playback.frames[playback.frames.indexOf(frame) - 1]?.processes[index]?.buffer;
  const landed = before?.filter(({ event }) => buffer.every((it) => it.event !== event)) ?? [];
  return (
    <div class="buffers">
      {(cells.length > 0 ? cells : [undefined]).map((only) => {
        const belongs = ({ writes }: BufferEntry): boolean =>
          only === undefined || writes.some(({ cell }) => cell === only);
        return (
          <Queue
            key={only}
            frame={frame}
            entries={buffer.filter(belongs)}
            only={only}
            landing={landed.some(belongs)}
          />
        );
      })}
    </div>
  );
}

export function Picture({ playback, frame }: Props): JSX.Element {
  const column = ({ locals }: ProcessState, index: number): JSX.Element => {
    const process = index + 1;
    const reads = frame.reads.filter((read) => read.process === process);
    const role = frame.actor === process && !frame.landing ? " acting" : "";
    return (
      <section key={process} class={`core${role}`} aria-label={`Process #${process}`}>
        <div class="processor">
          <h4>process #{process}</h4>
          <Cells cells={locals} />
          <ul class="reads">
            {reads.map((read) => (
              <Read key={read} read={read} />
            ))}
          </ul>
        </div>
        {playback.buffering === "none" ? (
          <div class="wire" />
        ) : (
          <Buffers playback={playback} frame={frame} index={index} />
        )}
      </section>
    );
  };
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: many processes scroll, from the keyboard too
    <div class="machine-picture" tabIndex={0}>
      {frame.processes.map(column)}
      <section class="shared-memory" aria-label="Shared memory">
        <h4>memory</h4>
        <Cells cells={frame.memory} />
      </section>
    </div>
  );
}
