// The memory models' names. What they mean is the checker's business.

export const MEMORIES = ["sc", "tso", "pso"] as const;
export type Memory = (typeof MEMORIES)[number];

export function isMemory(value: unknown): value is Memory {
  return MEMORIES.some((memory) => memory === value);
}
