// Markdown to the HTML of the sidebar. It is all the site's own text, never a user's.

import { Marked, Renderer, type RendererObject } from "marked";

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** As GitHub names a heading's anchor. */
export function slug(title: string): string {
  return title
    .toLowerCase()
    .replace(/[^\w -]/g, "")
    .replaceAll(" ", "-");
}

/** Whatever may scroll sideways takes the focus, so that a keyboard can scroll it. */
const plain: RendererObject = {
  code: ({ text }) => `<pre tabindex="0"><code>${escapeHtml(text)}</code></pre>`,
  // To a screen reader, an empty corner is no heading.
  tablecell: ({ header, text }) => (header && !text ? "<td></td>" : false),
  table(token) {
    return `<div class="table" tabindex="0">${Renderer.prototype.table.call(this, token)}</div>`;
  },
};

export function render(markdown: string, renderer: RendererObject = {}): string {
  // Marked rewraps what a renderer throws with a plea to report the bug to its authors.
  const marked = new Marked({ renderer: { ...plain, ...renderer } });
  return marked.parser(marked.lexer(markdown));
}

/** What comes before the first `##` heading, and then each heading with what follows it. */
export function sections(markdown: string): { lead: string; parts: Map<string, string> } {
  const [lead = "", ...rest] = markdown.split(/^## /m);
  const parts = rest.map((part): [string, string] => {
    const [title = "", ...lines] = part.split("\n");
    return [title.trim(), lines.join("\n")];
  });
  return { lead, parts: new Map(parts) };
}
