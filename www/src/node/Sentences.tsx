// The checker's sentences, whose parts lead to nodes, terms and the model's text.

import type { JSX } from "preact";
import type { Part, Remark, Sentence } from "../../wasm/fencepost";
import { pointable } from "../graph/pointing";
import { select } from "../state/stepping";
import { detail, editorHighlight, noun } from "../state/store";
import { Term } from "../ui/Term";
import "./node.css";

export function NodeLink({ node }: { node: number }): JSX.Element {
  const show = (): void => {
    select(node);
    detail.value = "node";
  };
  return (
    <button type="button" class="link" onClick={show}>
      node {node + 1}
    </button>
  );
}

/** Marks a remark's part of the model in the editor. */
export function SourceLink({ remark }: { remark: Remark }): JSX.Element | null {
  const { range } = remark;
  if (!range) return null;
  const show = (): void => {
    editorHighlight.value = { ...range };
  };
  return (
    <button type="button" class="link" onClick={show}>
      Show in the {noun.value}
    </button>
  );
}

function Words({ part }: { part: Part }): JSX.Element {
  if (part.node !== undefined) return <NodeLink node={part.node} />;
  if (part.term) return <Term id={part.term}>{part.text}</Term>;
  const Tag = part.code ? "code" : "span";
  return (
    <Tag class={part.topics.length > 0 ? "topic" : undefined} {...pointable(part.topics)}>
      {part.text}
    </Tag>
  );
}

export function Sentences({ sentences }: { sentences: Sentence[] }): JSX.Element {
  return (
    <p class="prose told">
      {sentences.map(({ parts }) => [parts.map((part) => <Words key={part} part={part} />), " "])}
    </p>
  );
}
