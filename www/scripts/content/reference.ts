// Reads the pages of docs/ that also open inside the playground.

import { readText } from "./lessons.ts";
import { escapeHtml, render, slug } from "./markdown.ts";
import type { ReferencePage } from "./schema.ts";

const TITLES = new Map([
  ["programs.md", "Programs"],
  ["language.md", "Models"],
  ["semantics.md", "Meaning"],
  ["litmus.md", "Litmus"],
  ["axioms.md", "Axioms"],
]);

function readPage(docsFolder: string, file: string, title: string): ReferencePage {
  const sections: ReferencePage["sections"] = [];
  const html = render(readText(docsFolder, file), {
    heading({ depth, text, tokens }) {
      const anchor = slug(text);
      if (depth === 2) sections.push({ anchor, title: text.replaceAll("`", "") });
      // The page has the h1, and the sidebar the h2.
      const tag = `h${Math.min(depth + 2, 6)}`;
      return `<${tag} data-anchor="${anchor}" tabindex="-1">${this.parser.parseInline(tokens)}</${tag}>`;
    },
    // The address's fragment holds the model, so a link within the reference must not change it.
    link({ href, tokens }) {
      if (/^https?:/.test(href)) return false;
      const text = this.parser.parseInline(tokens);
      const [target, anchor = ""] = href.split("#");
      if (!TITLES.has(target || file)) return text;
      const data = `data-file="${target || file}" data-section="${escapeHtml(anchor)}"`;
      return `<button type="button" class="link" ${data}>${text}</button>`;
    },
  });
  return { file, title, sections, html };
}

export function readReference(docsFolder: string): ReferencePage[] {
  return [...TITLES].map(([file, title]) => readPage(docsFolder, file, title));
}
