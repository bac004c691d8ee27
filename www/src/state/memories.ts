// The memory models' names. What they mean is the checker's business.

/** Those that a store-buffer machine defines. The others are axioms alone. */
export const MACHINES = ["sc", "tso", "pso"] as const;
export const MEMORIES = [...MACHINES, "arm", "c11"] as const;
export type Machine = (typeof MACHINES)[number];
export type Memory = (typeof MEMORIES)[number];

export const MEMORY_NAMES: Record<Memory, string> = {
  sc: "SC",
  tso: "TSO",
  pso: "PSO",
  arm: "Arm",
  c11: "C11",
};

export function isMemory(value: unknown): value is Memory {
  return MEMORIES.some((memory) => memory === value);
}

export function isMachine(memory: Memory): memory is Machine {
  return MACHINES.some((machine) => machine === memory);
}
