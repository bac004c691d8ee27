// The module `virtual:content`: lessons, glossary and reference, compiled when the site is built,
// so that the page carries no Markdown parser.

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
      return Object.entries({
        lessons: readLessons(lessons, examples),
        glossary: readGlossary(lessons),
        reference: readReference(docs),
      })
        .map(([name, value]) => `export const ${name} = ${JSON.stringify(value)};`)
        .join("\n");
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
