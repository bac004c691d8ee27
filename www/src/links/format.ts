// What a link holds. docs/links.md describes the format.
//
// Invariant: a link once made opens in every later release. Fields may be added to version 1, but
// none may change its meaning; tests/browser/frozen-links.js holds links that must keep working.

import type { Script } from "../../wasm/fencepost";
import { isMemory, type Memory } from "../state/memories";
import type { Visit } from "../state/steering";
import { isTerms, type Terms } from "../state/terms";
import { pack, TooLarge, unpack } from "./packing";

export interface Link extends Visit {
  source: string;
  name: string;
  memory: Memory;
  finalState?: string;
  terms?: Terms;
  /** The tab on show. */
  view?: string;
  /** The checker, not this module, judges whether the machine can follow it. */
  run?: Script;
}

/** Its message is for the user. */
export class BadLink extends Error {}

const DAMAGED = "This link is damaged, perhaps cut short when it was copied. Ask for it again.";
const TOO_LARGE = "This link holds more than a model may, so it was not opened.";
const TOO_NEW = "This link was made by a newer Fencepost. Reload the page to update this one.";

export async function encodeLink(link: Link): Promise<string> {
  return `v1=${await pack(JSON.stringify(link))}`;
}

/** The link among a fragment's parameters, if there is one. `limit` is in bytes of source. */
export async function decodeLink(fragment: URLSearchParams, limit: number): Promise<Link | null> {
  const packed = fragment.get("v1");
  if (packed === null) {
    if ([...fragment.keys()].some((key) => /^v\d+$/.test(key))) throw new BadLink(TOO_NEW);
    return null;
  }
  let link: unknown;
  try {
    // JSON writes a line's end in two bytes, and the other fields need room too.
    link = JSON.parse(await unpack(packed, 3 * limit));
  } catch (error) {
    throw new BadLink(error instanceof TooLarge ? TOO_LARGE : DAMAGED);
  }
  if (!isLink(link)) throw new BadLink(DAMAGED);
  if (new Blob([link.source]).size > limit) throw new BadLink(TOO_LARGE);
  return link;
}

function isLink(value: unknown): value is Link {
  const link: Record<string, unknown> = Object(value);
  const optional = (field: string, type: string): boolean =>
    link[field] === undefined || typeof link[field] === type;
  return (
    typeof link.source === "string" &&
    typeof link.name === "string" &&
    typeof link.plain === "boolean" &&
    isMemory(link.memory) &&
    ["node", "finalState", "view"].every((field) => optional(field, "string")) &&
    (link.terms === undefined || isTerms(link.terms)) &&
    optional("finished", "boolean") &&
    optional("steps", "number") &&
    optional("run", "object")
  );
}
