// What the page calls the verdicts, and how it describes the memory models.

import type { Memory, VerdictKind } from "../state/store";

export const VERDICT_WORDS: Record<VerdictKind, string> = {
  safe: "Safe",
  unsafe: "Unsafe",
  unknown: "Unknown",
};

/** On a litmus test's tiles: whether the memory model allows the end that is asked about. */
export const LITMUS_WORDS: Record<VerdictKind, string> = {
  safe: "Forbidden",
  unsafe: "Allowed",
  unknown: "Unknown",
};

export const MEMORY_HINTS: Record<Memory, string> = {
  sc: "Sequential consistency: every write is seen at once",
  tso: "Total store order, as on x86: writes wait in a buffer, in order",
  pso: "Partial store order: buffered writes to different cells may swap",
  arm: "Arm: a thread’s accesses may be seen in any order that no barrier or dependency forbids",
  c11: "C and C++, as repaired in RC11: a data race is unsafe",
};
