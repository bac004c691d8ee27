// The Node tab: a graph, a fate, a formula and why the node exists.

import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import type { Cover, NodeDetail } from "../../wasm/fencepost";
import { GraphView } from "../graph/GraphView";
import {
  cursor,
  editorHighlight,
  hovered,
  isProgram,
  noun,
  revision,
  selected,
  widestGraph,
} from "../state/store";
import { listed } from "../ui/wording";
import { ask } from "../worker/client";
import { useAnswer } from "../worker/useAnswer";
import { Formula } from "./Formula";
import { NodeLink, Sentences, SourceLink } from "./Sentences";

const NO_EVENTS = {
  model:
    "No events yet. Each transition that is undone adds its weak reads and writes here, from the bottom up.",
  program:
    "No events yet. Each step that is undone adds its reads and writes of shared memory here, from the bottom up.",
};
const NOTATIONS = { readable: "Readable", paper: "As in the paper" } as const;
const PAPER =
  "Conchon, Declerck and Zaïdi, Parameterized Model Checking Modulo Explicit Weak Memory Models";
const notation = signal<keyof typeof NOTATIONS>("readable");

function CoverLine({ cover, names }: { cover: Cover; names: string[] }): JSX.Element {
  const { node, invariant, matching } = cover;
  const pairs =
    names.length === 0
      ? []
      : matching.map((ours, theirs) => `its ${names[theirs]} as ${names[ours - 1]}`);
  return (
    <li>
      {node !== undefined && <NodeLink node={node} />}
      {invariant && <code>{invariant.text}</code>}
      {pairs.length > 0 && `, with ${listed(pairs)}`}{" "}
      {invariant && <SourceLink remark={invariant} />}
    </li>
  );
}

function NodeFormula({ node }: { node: NodeDetail }): JSX.Element {
  const literals = node[notation.value];
  const changed = literals.some(({ change }) => change !== "kept");
  const names = node.bound;
  const [one, several] = isProgram.value ? ["thread", "distinct threads"] : ["process", "distinct"];
  const quantifier = {
    readable: `For some ${names.length > 1 ? several : one} ${listed(names)}:`,
    paper: `∃ ${names.join(", ")} : proc.`,
  };
  return (
    <section class="node-formula" aria-label="Formula">
      <header>
        <h3 class="caption">Formula</h3>
        {(["readable", "paper"] as const).map((name) => (
          <button
            key={name}
            type="button"
            class="quiet"
            title={name === "paper" ? PAPER : undefined}
            aria-pressed={notation.value === name}
            onClick={() => {
              notation.value = name;
            }}
          >
            {NOTATIONS[name]}
          </button>
        ))}
      </header>
      <p class="soft">
        {names.length > 0 && quantifier[notation.value]}
        {changed && node.parent !== undefined && (
          <span class="key">
            <ins>new</ins> <del>gone</del> since <NodeLink node={node.parent} />
          </span>
        )}
      </p>
      <Formula literals={literals} />
    </section>
  );
}

/** The selected node. Its graph comes first, so that no text of changing length can move it. */
export function NodePanel(): JSX.Element {
  const [id, step] = [selected.value, cursor.value];
  const { value: node, error } = useAnswer(
    () => (id === null ? undefined : ask("detail", id, step)),
    [id, step, revision.value],
  );
  useLayoutEffect(() => {
    editorHighlight.value = node?.refusal?.range ?? node?.range ?? null;
    hovered.value = [];
    widestGraph.value = Math.max(widestGraph.value, node?.graph.processes ?? 0);
  }, [node]);

  if (error) return <p role="alert">{error}</p>;
  if (!node) return <p class="prose soft">Select a node of the tree to see why it is there.</p>;
  return (
    <div class="node-panel">
      <GraphView
        title="ghb graph"
        graph={node.graph}
        anchor="bottom"
        fileName={`node-${node.id + 1}`}
        empty={node.undrawn ?? NO_EVENTS[noun.value]}
      />
      <section class={`node-ending ${node.fate}`} aria-label="What became of it">
        <Sentences sentences={node.ending} />
        {node.covers.length > 0 && (
          <ul aria-label="Covered by">
            {node.covers.map((cover) => (
              <CoverLine key={cover} cover={cover} names={node.bound} />
            ))}
          </ul>
        )}
        {node.refusal && <SourceLink remark={node.refusal} />}
      </section>
      <NodeFormula node={node} />
      <section class="node-story" aria-label="Why it exists">
        <h3 class="caption">Why it exists</h3>
        {node.story.map((paragraph) => (
          <Sentences key={paragraph} sentences={[paragraph]} />
        ))}
      </section>
    </div>
  );
}
