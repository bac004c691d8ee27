// The frame round a graph, which the Node and Machine tabs share.

import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { download } from "../drafts/files";
import { isProgram, noun } from "../state/store";
import { ask } from "../worker/client";
import { Figure, type FigureProps } from "./Figure";
import { Legend } from "./Legend";
import { pngFile, svgFile } from "./picture";
import { TextForm } from "./TextForm";
import "./graph.css";

interface Props extends FigureProps {
  /** The region's name. */
  title: string;
  /** For exported files, without an extension. */
  fileName: string;
  /** What to say while there are no events. */
  empty: string;
}

const FORMATS = ["SVG", "PNG", "DOT"] as const;

function Enlarged(props: FigureProps & { title: string; onClose: () => void }): JSX.Element {
  return (
    <dialog
      class="ghb-enlarged"
      aria-label={`${props.title}, enlarged`}
      ref={(dialog) => void (dialog?.open === false && queueMicrotask(() => dialog.showModal()))}
      onClose={props.onClose}
    >
      <header>
        <Legend graph={props.graph} />
        <form method="dialog">
          <button type="submit">Close</button>
        </form>
      </header>
      <Figure {...props} />
    </dialog>
  );
}

/** A graph with its legend, its text form and its exports. */
export function GraphView(props: Props): JSX.Element {
  const { graph, title, fileName, empty } = props;
  const svg = useRef<SVGSVGElement>(null);
  const [enlarged, setEnlarged] = useState(false);
  const [worded, setWorded] = useState(false);
  const [failure, setFailure] = useState("");
  const bare = graph.events.length === 0;

  async function save(format: (typeof FORMATS)[number]): Promise<void> {
    const figure = svg.current;
    if (!figure) return;
    const files = {
      SVG: async () => svgFile(figure),
      PNG: () => pngFile(figure),
      DOT: async () => new Blob([await ask("graphDot", graph)], { type: "text/vnd.graphviz" }),
    };
    try {
      download(`${fileName}.${format.toLowerCase()}`, await files[format]());
      setFailure("");
    } catch (error) {
      setFailure(`The ${format} file could not be made. ${error}`);
    }
  }

  if (graph.processes === 0) {
    return (
      <section class="ghb" aria-label={title}>
        <h3 class="caption">{title}</h3>
        <p class="soft">
          This {noun.value} has no {isProgram.value ? "shared" : "weak"} variable, so there are no
          events to order.
        </p>
      </section>
    );
  }
  return (
    <section class="ghb" aria-label={title}>
      <header>
        <h3 class="caption">{title}</h3>
        <button type="button" class="quiet" disabled={bare} onClick={() => setEnlarged(true)}>
          Enlarge
        </button>
        <button
          type="button"
          class="quiet"
          aria-pressed={worded}
          onClick={() => setWorded(!worded)}
        >
          In words
        </button>
        {FORMATS.map((format) => (
          <button
            key={format}
            type="button"
            class="quiet"
            aria-label={`Export as ${format}`}
            disabled={bare}
            onClick={() => save(format)}
          >
            {format}
          </button>
        ))}
      </header>
      {failure && <p role="alert">{failure}</p>}
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a wide figure scrolls, from the keyboard too */}
      <div class="ghb-frame" tabIndex={0}>
        <Figure {...props} svg={svg} />
        {bare && <p class="ghb-empty soft">{empty}</p>}
      </div>
      <Legend graph={graph} />
      <div class={worded ? undefined : "visually-hidden"}>
        <TextForm graph={graph} />
      </div>
      {enlarged && <Enlarged {...props} onClose={() => setEnlarged(false)} />}
    </section>
  );
}
