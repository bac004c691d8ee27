// The search tree as it was at every step so far, so that Back and the scrubber cost no search.
//
// Invariant: a node's id is its index, and ids grow with the step of birth.

import type { Fate, FateChange, TreeChanges, TreeNode } from "../../wasm/fencepost";
import type { Choice } from "./steering";

export interface TimelineNode extends TreeNode {
  children: TimelineNode[];
  changes: FateChange[];
}

export class Timeline {
  readonly nodes: TimelineNode[] = [];
  readonly roots: TimelineNode[] = [];
  /** By step, the node that it handled. */
  readonly handled: (number | undefined)[] = [0];
  /** The stretches of steps that were steered. */
  readonly detours: { choice: Choice; from: number; to: number }[] = [];

  record({ born, fates }: TreeChanges): void {
    for (const birth of born) {
      const node = { ...birth, children: [], changes: [] };
      this.nodes.push(node);
      const parent = this.parentOf(node);
      (parent?.children ?? this.roots).push(node);
      this.handled[node.step] ??= parent?.id;
    }
    for (const change of fates) {
      this.nodes[change.node]?.changes.push(change);
      this.handled[change.step] ??= change.node;
    }
  }

  /** The node that `step` handled, or else the last one handled before it. */
  handledBy(step: number): number {
    return this.handled.findLast((node, at) => at <= step && node !== undefined) ?? 0;
  }

  parentOf(node: TreeNode): TimelineNode | undefined {
    return this.nodes[node.parent ?? -1];
  }

  /** The node and its ancestors, nearest first. */
  lineage(id: number | null | undefined): TimelineNode[] {
    const line = [];
    for (let node = this.nodes[id ?? -1]; node; node = this.parentOf(node)) line.push(node);
    return line;
  }
}

export function fateAt(node: TimelineNode, step: number): Fate {
  return node.changes.findLast((change) => change.step <= step)?.fate ?? node.fate;
}
