// The module `virtual:content`: lessons, glossary and reference, compiled when the site is built,
// so that the page carries no Markdown parser. The long texts are fetched only when they are opened.

import { join } from "node:path";
import type { Plugin } from "vite";
import { readGlossary, readLessons } from "./lessons.ts";
import { readReference } from "./reference.ts";

const NAME = "virtual:content";
const ID = `\0${NAME}`;

export function content(checkout: string): Plugin {
  const lessons = join(checkout, "www", "lessons");
  const examples = join(checkout, "examples");
  const docs = join(checkout, "docs");
  return {
    name: NAME,
    resolveId: (id) => (id === NAME ? ID : undefined),
    load(id) {
      if (id !== ID) return undefined;
      const loader = (name: string, value: unknown): string => {
        const source = JSON.stringify(value);
        // The development server emits no files.
        if (this.environment.mode === "dev") return `async () => ${source}`;
        const file = this.emitFile({ type: "asset", name, source });
        return `() => fetch(import.meta.ROLLUP_FILE_URL_${file}).then((reply) => reply.json())`;
      };
      return `
        export const glossary = ${JSON.stringify(readGlossary(lessons))};
        export const loadLessons = ${loader("lessons.json", readLessons(lessons, examples))};
        export const loadReference = ${loader("reference.json", readReference(docs))};`;
    },
    configureServer({ watcher, moduleGraph, reloadModule }) {
      const folders = [lessons, examples, docs];
      watcher.add(folders).on("all", (_event, path) => {
        const module = moduleGraph.getModuleById(ID);
        if (module && folders.some((folder) => path.startsWith(folder))) void reloadModule(module);
      });
    },
  };
}
