// The comment that opens each file of examples/. docs/contributing.md gives its fields.

const HEADER = /[(/]\* (title:[\s\S]*?)\*[)/]/;
const FIELD = /^\s*(title|group|question|look|verdicts|hangs|opens):/m;

/** The header's fields, each on one line. */
export function readHeader(source: string): Map<string, string> {
  const [, ...parts] = HEADER.exec(source)?.[1]?.split(FIELD) ?? [];
  const fields = new Map<string, string>();
  for (let at = 0; at < parts.length; at += 2) {
    const [name = "", text = ""] = parts.slice(at);
    fields.set(name, text.trim().replace(/\s+/g, " "));
  }
  return fields;
}

/**
 * What the editor shows, since the header would give the answer away. Its title stays, unless the
 * model introduces itself with a comment of its own, as every program does.
 */
export function withoutHeader(source: string): string {
  const rest = source.replace(HEADER, "").trimStart();
  if (rest.startsWith("(*") || source.startsWith("/*")) return rest;
  return source.replace(HEADER, () => `(* ${readHeader(source).get("title")} *)`);
}
