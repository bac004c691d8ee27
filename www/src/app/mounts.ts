// The views that the page has places for.

import type { ComponentType } from "preact";
import { Course } from "../course/Course";
import { Gallery } from "../gallery/Gallery";
import { MachineView } from "../machine/MachineView";
import { NodePanel } from "../node/NodePanel";
import { ProofView } from "../proof/ProofView";
import { Reference } from "../reference/Reference";

type Place = "node" | "machine" | "proof" | "lessons" | "reference" | "gallery";

export const mounts: Record<Place, ComponentType> = {
  // The right-hand pane's tabs
  node: NodePanel,
  machine: MachineView,
  proof: ProofView,
  // The sidebar and the gallery's dialog
  lessons: Course,
  reference: Reference,
  gallery: Gallery,
};
