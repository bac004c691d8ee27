// Judges a choice of memory orders: it must work, and stop working if any one is made weaker.
//
// A stronger order only takes executions away. So if no order can go one step down, no weaker
// choice works at all.

import type { Memory } from "../../state/memories.ts";
import { examine, isFault, prefixed, stillBad, withWhy } from "./examine.ts";
import { type Checker, type Judgement, refuseErrors, right, wrong } from "./judgement.ts";
import { edited, firstDifference, type Token, tokensOf } from "./text.ts";

/** The orders next below each. A load or a store has no `acq_rel`, so `seq_cst` lists those too. */
const WEAKER = new Map([
  ["seq_cst", ["acq_rel", "acquire", "release"]],
  ["acq_rel", ["acquire", "release"]],
  ["acquire", ["relaxed"]],
  ["release", ["relaxed"]],
  ["relaxed", []],
]);

/** An order is a last argument. Elsewhere `acquire` may be the name of a function. */
const isOrder = ({ text }: Token, at: number, tokens: Token[]): boolean =>
  WEAKER.has(text) && tokens[at + 1]?.text === ")";

function skeleton(source: string): Token[] {
  return tokensOf(source).map((token, at, tokens) =>
    isOrder(token, at, tokens) ? { ...token, text: "" } : token,
  );
}

export async function judgeOrders(
  checker: Checker,
  original: string,
  memory: Memory,
  source: string,
): Promise<Judgement> {
  const errors = await refuseErrors(checker, source);
  if (errors) return errors;
  const changed = firstDifference(skeleton(source), skeleton(original));
  if (changed) {
    return wrong(
      `Line ${changed} differs from the task’s by more than an order. Change only the orders, and leave each one written out.`,
    );
  }
  const finding = await examine(checker, { source, memory });
  if (finding.status !== "safe" && finding.status !== "bounded") {
    return wrong(stillBad(finding, memory), finding);
  }

  const needs = [];
  for (const token of tokensOf(source).filter(isOrder)) {
    for (const text of WEAKER.get(token.text) ?? []) {
      const weaker = { source: edited(source, [{ token, text }]), memory };
      if (await refuseErrors(checker, weaker.source)) continue;
      const result = await examine(checker, weaker);
      const lead = `With \`${text}\` for the \`${token.text}\` on line ${token.line}:`;
      if (result.status === "unknown") throw new Error(`${lead} ${result.text}`);
      if (!isFault(result)) {
        return wrong(
          `It works, but the \`${token.text}\` on line ${token.line} is stronger than it needs to be.`,
          await withWhy(checker, weaker, prefixed(lead, result)),
        );
      }
      needs.push(prefixed(lead, result));
    }
  }
  return right(
    "It works, and no order of it can be weaker.",
    await withWhy(checker, { source, memory }, finding),
    ...needs,
  );
}
