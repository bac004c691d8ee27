// A program's thread in the machine's picture: its code, where it is, and which moves ran each line.

import { highlightTree } from "@lezer/highlight";
import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import type { CodeLine, Frame, ThreadState } from "../../wasm/fencepost";
import { colours } from "../editor/extensions";
import { program } from "../editor/program";

/** How many of the moves that ran a line are shown beside it, the latest last. */
const TRAIL = 3;
/** Of longer code, so many lines around the thread's are drawn. */
const MOST_LINES = 200;
const MOST_INDENT = 16;

/** Each line in the editor's colours. */
function coloured(code: CodeLine[]): ComponentChildren[][] {
  const text = code.map((line) => line.text.trimStart()).join("\n");
  const lines: ComponentChildren[][] = [[]];
  let done = 0;
  const put = (to: number, style?: string): void => {
    for (const [index, piece] of text.slice(done, to).split("\n").entries()) {
      if (index > 0) lines.push([]);
      lines.at(-1)?.push(style ? <span class={style}>{piece}</span> : piece);
    }
    done = to;
  };
  highlightTree(program.parser.parse(text), colours, (from, to, style) => {
    put(from);
    put(to, style);
  });
  put(text.length);
  return lines;
}

/** In spaces. The style sheet sets how wide one is, since a narrow card has little room for them. */
const indentOf = (text: string): number =>
  Math.min(MOST_INDENT, text.replaceAll("\t", "  ").search(/\S|$/));

function Trail({ move, frame }: { move: number; frame: Frame | undefined }): JSX.Element {
  const isStale = frame?.reads.some(({ missed }) => missed !== undefined);
  const title = `Move ${move} ran this line${isStale ? ", and missed a buffered write" : ""}`;
  return (
    <span class={isStale ? "trail is-stale" : "trail"} title={title}>
      <span class="visually-hidden">move </span>
      {move}
      {isStale && " stale"}
    </span>
  );
}

interface Props {
  name: string;
  code: CodeLine[];
  thread: ThreadState;
  /** The run up to the frame on show, which is its last. */
  frames: Frame[];
  process: number;
}

export function ThreadCode({ name, code, thread, frames, process }: Props): JSX.Element {
  const trails = new Map<number, number[]>();
  for (const [move, { actor, line }] of frames.entries()) {
    if (actor !== process || line === undefined) continue;
    trails.set(line, [...(trails.get(line) ?? []), move].slice(-TRAIL));
  }
  const latest = frames.at(-1);
  const justRan = latest?.actor === process ? latest.line : undefined;
  const focus = thread.line ?? frames.findLast((it) => it.actor === process && it.line)?.line;

  const list = useRef<HTMLOListElement>(null);
  useLayoutEffect(() => {
    const box = list.current;
    const row = box?.querySelector<HTMLElement>(`[value="${focus}"]`);
    // More of what it has run than of what is to come.
    if (box && row) box.scrollTop = row.offsetTop - 0.7 * (box.clientHeight - row.offsetHeight);
  }, [focus, code]);

  const first = Math.max(0, code.findIndex(({ number }) => number === focus) - MOST_LINES / 2);
  const shown = useMemo(() => code.slice(first, first + MOST_LINES), [code, first]);
  const lines = useMemo(() => coloured(shown), [shown]);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: long code scrolls, by keyboard too
    <ol ref={list} class="thread-code" aria-label={`Code of ${name}`} tabIndex={0}>
      {shown.map(({ number, text }, index) => (
        <li
          key={number}
          value={number}
          class={number === justRan ? "just-ran" : undefined}
          aria-current={number === thread.line ? "step" : undefined}
        >
          <span class="line-number">{number}</span>
          <code style={{ "--indent": indentOf(text) }}>{lines[index]}</code>
          {trails.get(number)?.map((move) => (
            <Trail key={move} move={move} frame={frames[move]} />
          ))}
        </li>
      ))}
    </ol>
  );
}
