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

function Entry({ entry, frame }: { entry: BufferEntry; frame: Frame }): JSX.Element {
  const missed = frame.reads.some((read) => read.missed === entry.event);
  return (
    <li class={missed ? "stale" : undefined} {...pointable([eventTopic(entry.event)])}>
      {entry.writes.map(({ cell, value }) => (
        <code key={cell}>
          {cell} := {value}
        </code>
      ))}
      {missed && <strong>not seen</strong>}
    </li>
  );
}

/** A queue, oldest at the bottom, next to memory. */
function Queue(props: { name: string; entries: BufferEntry[]; frame: Frame }): JSX.Element {
  const { name, entries, frame } = props;
  return (
    <div class="queue">
      <span class="soft">{name}</span>
      {entries.length === 0 ? (
        <em class="soft">empty</em>
      ) : (
        <ol aria-label={`${name}, oldest first`}>
          {entries.map((entry) => (
            <Entry key={entry.event} entry={entry} frame={frame} />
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
  return (
    <div class="buffers">
      {cells.length === 0 && <Queue name="store buffer" entries={buffer} frame={frame} />}
      {cells.map((name) => (
        <Queue
          key={name}
          name={`buffer of ${name}`}
          entries={buffer.filter(({ writes }) => writes.some(({ cell }) => cell === name))}
          frame={frame}
        />
      ))}
    </div>
  );
}

export function Picture({ playback, frame }: Props): JSX.Element {
  const column = ({ locals }: ProcessState, index: number): JSX.Element => {
    const process = index + 1;
    const reads = frame.reads.filter((read) => read.process === process);
    const role = frame.actor !== process ? "" : frame.landing ? " landing" : " acting";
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
    <div class="machine-picture" tabIndex={0} style={{ "--processes": frame.processes.length }}>
      {frame.processes.map(column)}
      <section class="shared-memory" aria-label="Shared memory">
        <h4>memory</h4>
        <Cells cells={frame.memory} />
      </section>
    </div>
  );
}
