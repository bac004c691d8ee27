// The checker as a lesson's judge sees it: the page's workers, with a limit on each search's time.

import { ask } from "../worker/client";
import { findFences, findHang, judge, outcomeOf, refute } from "../worker/jobs";
import type { Checker } from "./judge/judgement";

const SEARCH_MS = 60_000;
/** A cycle only illustrates a verdict, so it is not waited for as long. */
const CYCLE_MS = 10_000;

const soon = (): AbortSignal => AbortSignal.timeout(SEARCH_MS);

export const checker: Checker = {
  analyse: (source) => ask("analyse", source),
  play: (source, memory, script) => ask("play", source, memory, script),
  outcome: (source, memory) => outcomeOf(source, memory, soon()),
  hangs: (source, memory) => findHang(source, memory, soon()),
  fences: (source, memory) => findFences(source, memory, soon()),
  judge: (source, options) => judge(source, options, soon(), () => {}),
  refute: (source, options) => refute(source, options, undefined, AbortSignal.timeout(CYCLE_MS)),
};
