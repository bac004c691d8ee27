// What there is to say while the search has no verdict, or once it has given up.

import type { Advice } from "../../wasm/fencepost";
import { motion, outcome, progress } from "../state/store";
import { ask } from "../worker/client";
import { useAnswer } from "../worker/useAnswer";

/** The sizes that are proved, as a sentence and a space, or else nothing. */
export function safeSoFar(): string {
  const sizes = progress.value?.safeFor;
  return sizes ? `It is safe for ${sizes}. ` : "";
}

/** The same while the search runs, with the size that is being tried. */
export function sizesUnderWay(): string {
  const { safeFor, sizeInHand } = progress.value ?? {};
  if (!safeFor) return "";
  return ` So far it is safe for ${safeFor}${sizeInHand ? `; trying ${sizeInHand}` : ""}.`;
}

/** Why the search got no further and what to try, if it was stopped or ended in Unknown. */
export function useAdvice(): Advice | undefined {
  const ended = outcome.value;
  const isUnknown = ended ? ended.verdict === "unknown" : motion.value === "stopped";
  const asked = isUnknown ? progress.value : null;
  const { value } = useAnswer(() => (asked ? ask("advice") : undefined), [asked]);
  return asked ? value : undefined;
}
