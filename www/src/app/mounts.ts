// The views that the page has places for. Only the machine and the node can be on a first screen.

import { MachineView } from "../machine/MachineView";
import { NodePanel } from "../node/NodePanel";
import { laterView } from "../ui/later";

export const mounts = {
  // The right-hand pane's tabs
  node: NodePanel,
  machine: MachineView,
  proof: laterView(async () => (await import("../proof/ProofView")).ProofView),
  execution: laterView(async () => (await import("../axioms/ExecutionView")).ExecutionView),
  judgedStates: laterView(async () => (await import("../axioms/Outcomes")).Outcomes),
  states: laterView(async () => (await import("../litmus/FinalStates")).FinalStates),
  fences: laterView(async () => (await import("../fences/FencesPanel")).FencesPanel),
  // Under the editor
  axioms: laterView(async () => (await import("../axioms/AxiomsPane")).AxiomsPane),
  // The sidebar
  lessons: laterView(async () => (await import("../course/Course")).Course),
  reference: laterView(async () => (await import("../reference/Reference")).Reference),
  // The dialogs
  gallery: laterView(async () => (await import("../gallery/Gallery")).Gallery),
  new: laterView(async () => (await import("../drafts/TemplateList")).TemplateList),
  drafts: laterView(async () => (await import("../drafts/DraftList")).DraftList),
  embed: laterView(async () => (await import("../links/Embed")).Embed),
};
