// The views that the shell has places for.

import type { ComponentType } from "preact";

type Place = "node" | "machine" | "proof" | "lessons" | "reference" | "gallery";

export const mounts: Partial<Record<Place, ComponentType>> = {
  // The right-hand pane's tabs
  // The sidebar and the gallery's dialog
};
