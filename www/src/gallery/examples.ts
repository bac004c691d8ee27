// The models of examples/, each described by its own header.

import { loadModel } from "../state/actions";
import { MEMORIES, type Memory } from "../state/memories";
import { warn } from "../state/notice";
import { readHeader, withoutHeader } from "./header";

export interface Example {
  /** The file's name without its extension, as in `#example=peterson`. */
  id: string;
  fileName: string;
  title: string;
  group: string;
  /** What the unsafe formula asks, in plain words. */
  question: string;
  /** What to look for. */
  look: string;
  /** As the header claims them. A Rust test holds each file to its claims. */
  verdicts: { memory: Memory; safe: boolean; hangs: boolean }[];
  /** The memory model that it is about, if it is about one. */
  opens?: Memory;
  source: string;
}

const files = import.meta.glob<string>("../../../examples/*.{fp,cub,litmus}", {
  query: "?raw",
  import: "default",
  eager: true,
});

function describe(path: string, source: string): Example {
  const fileName = path.slice(path.lastIndexOf("/") + 1);
  const header = readHeader(source);
  const field = (name: string): string => header.get(name) ?? "";
  return {
    id: fileName.replace(/\.\w+$/, ""),
    fileName,
    title: field("title"),
    group: field("group"),
    question: field("question"),
    look: field("look"),
    opens: MEMORIES.find((memory) => memory === field("opens")),
    verdicts: MEMORIES.filter((memory) => field("verdicts").includes(`${memory}=`)).map(
      (memory) => ({
        memory,
        safe: field("verdicts").includes(`${memory}=safe`),
        hangs: field("hangs").includes(memory),
      }),
    ),
    source: withoutHeader(source),
  };
}

/** By id, so that a model's variants follow it. */
export const examples = Object.entries(files)
  .map(([path, source]) => describe(path, source))
  .sort((a, b) => a.id.localeCompare(b.id, "en"));

/** With no memory model `asked` for, it opens under its own, or else `otherwise`, or else the present one. */
export async function openExample(id: string, asked?: Memory, otherwise?: Memory): Promise<void> {
  const example = examples.find((example) => example.id === id);
  if (!example) return warn(`There is no example named “${id}”. The gallery lists them all.`);
  const memory = asked ?? example.opens ?? otherwise;
  const fragment = `example=${id}${memory && memory !== (example.opens ?? "tso") ? `&memory=${memory}` : ""}`;
  await loadModel({ source: example.source, name: example.fileName, memory, fragment });
}
