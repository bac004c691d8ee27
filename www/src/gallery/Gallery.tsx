// The dialog of examples, grouped and searchable.

import "./gallery.css";
import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { MEMORY_NAMES, type Memory } from "../state/memories";
import { dialog } from "../state/store";
import { type Example, examples, openExample } from "./examples";

/** These come first, in this order. A header may also name a new group. */
const GROUPS = [
  "First programs",
  "Locks, as programs",
  "Lock-free programs",
  "Memory orders: Arm and C11",
  "The paper's case studies",
  "Locks",
  "Sharing data",
  "Litmus shapes",
];

function matches(example: Example, query: string): boolean {
  const { fileName, title, group, question, look } = example;
  const text = [fileName, title, group, question, look].join(" ").toLowerCase();
  const words = query.toLowerCase().replaceAll("’", "'").split(/\s+/);
  return words.every((word) => text.includes(word));
}

function open(example: Example, memory?: Memory): void {
  dialog.value = null;
  void openExample(example.id, memory);
}

/** A litmus test asks whether an outcome is allowed, where a model asks whether it is safe. */
function wordFor(example: Example, safe: boolean): string {
  if (example.fileName.endsWith(".litmus")) return safe ? "forbids" : "allows";
  return safe ? "safe" : "unsafe";
}

function Card({ example }: { example: Example }): JSX.Element {
  return (
    <li class="example">
      <h4>
        <button type="button" class="example-title" onClick={() => open(example)}>
          {example.title}
        </button>
      </h4>
      <p class="soft">{example.look}</p>
      <div class="example-verdicts">
        {example.verdicts.map(({ memory, safe, hangs }) => (
          <button
            type="button"
            key={memory}
            class={hangs ? "hangs" : safe ? "holds" : "breaks"}
            title={`Open it under ${MEMORY_NAMES[memory]}`}
            onClick={() => open(example, memory)}
          >
            <b>{MEMORY_NAMES[memory]}</b> {hangs ? "hangs" : wordFor(example, safe)}
          </button>
        ))}
      </div>
    </li>
  );
}

export function Gallery(): JSX.Element {
  const [query, setQuery] = useState("");
  const search = useRef<HTMLInputElement>(null);
  useEffect(() => {
    // A phone would cover half of the gallery with its keyboard.
    if (matchMedia("(pointer: fine)").matches) search.current?.focus();
  }, []);
  const found = examples.filter((example) => matches(example, query));
  const groups = [...new Set([...GROUPS, ...examples.map(({ group }) => group)])]
    .map((name) => ({ name, members: found.filter(({ group }) => group === name) }))
    .filter(({ members }) => members.length > 0);
  return (
    <div class="gallery">
      <div class="gallery-search">
        <input
          type="search"
          aria-label="Search the gallery"
          placeholder="Peterson, PSO, barrier…"
          value={query}
          onInput={(event) => setQuery(event.currentTarget.value)}
          ref={search}
        />
        <span class="soft" aria-live="polite">
          {found.length} of {examples.length} examples
        </span>
      </div>
      {groups.map(({ name, members }) => (
        <section key={name}>
          <h3 class="caption">{name}</h3>
          <ul>
            {members.map((example) => (
              <Card key={example.id} example={example} />
            ))}
          </ul>
        </section>
      ))}
      {found.length === 0 && <p class="prose">No model matches “{query}”. Try fewer words.</p>}
    </div>
  );
}
