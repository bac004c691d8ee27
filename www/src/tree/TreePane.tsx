// The search tree, with its options and its legend.

import "./tree.css";
import "./navigation.css";
import type { Signal } from "@preact/signals";
import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import type { Fate } from "../../wasm/fencepost";
import { download, nameAs } from "../drafts/files";
import { inTurn } from "../state/session";
import { run } from "../state/stepping";
import {
  analysis,
  cursor,
  isProgram,
  lastStep,
  noun,
  outcome,
  plain,
  progress,
  timeline,
} from "../state/store";
import { fateAt } from "../state/timeline";
import { IconButton } from "../ui/Icon";
import { Moves } from "../verdict/Moves";
import { ask } from "../worker/client";
import { Drawing } from "./Drawing";
import { FATES, FateShape } from "./Fate";
import { Path } from "./Path";
import { Steering } from "./Steering";
import { zoomBy, zoomToFit } from "./useViewport";
import { follow, hideDull, layout } from "./view";

/** The legend always has these, and the other fates while a node has them. */
const COMMON: Fate[] = ["waiting", "expanded", "covered", "clash", "cycle", "meetsInit"];

export function TreePane(): JSX.Element {
  const scroller = useRef<HTMLDivElement>(null);
  const onScroller = (act: (element: HTMLElement) => void) => (): void => {
    if (scroller.current) act(scroller.current);
  };
  return (
    <section class="pane tree-pane" aria-labelledby="tree-title">
      <div class="pane-head">
        <h2 id="tree-title">Search tree</h2>
        <Option
          setting={hideDull}
          name="Hide trivial"
          hint="Hide nodes that die at once of a clash that has nothing to do with weak memory"
        />
        <Option setting={follow} name="Follow" hint="Keep the selected node in view" />
        <IconButton icon="minus" name="Zoom out" onClick={onScroller((at) => zoomBy(at, 0.8))} />
        <IconButton icon="plus" name="Zoom in" onClick={onScroller((at) => zoomBy(at, 1.25))} />
        <IconButton icon="fit" name="Fit the tree" onClick={onScroller(zoomToFit)} />
      </div>
      <Mode />
      <Path />
      <div class="tree-frame" data-nodes={layout.value.places.length}>
        {layout.value.places.length > 0 && <Drawing scroller={scroller} />}
        <Remark />
      </div>
      <Steering />
      <Legend />
    </section>
  );
}

function Legend(): JSX.Element {
  const fates = new Set(COMMON);
  for (const { node } of layout.value.places) fates.add(fateAt(node, cursor.value));
  return (
    <ul class="fates" aria-label="Fates">
      {[...fates].map((fate) => (
        <li key={fate}>
          <FateShape fate={fate} />
          {FATES[fate].words}
        </li>
      ))}
    </ul>
  );
}

function Option(props: { setting: Signal<boolean>; name: string; hint: string }): JSX.Element {
  const { setting } = props;
  return (
    <label class="option" title={props.hint}>
      <input
        type="checkbox"
        checked={setting.value}
        onChange={() => (setting.value = !setting.value)}
      />
      {props.name}
    </label>
  );
}

/** Which of the two searches is on show, and a way to the other. */
function Mode(): JSX.Element {
  const total = progress.value?.nodes ?? 0;
  const kept = timeline.value.nodes.length;
  const saveDot = (): Promise<void> =>
    inTurn(async () => download(nameAs("dot"), await ask("treeDot")));
  return (
    <p class="tree-mode">
      <span>
        <strong>{plain.value ? "The plain search" : "With guessed invariants"}</strong>
        {total > kept && `, first ${kept.toLocaleString("en")} nodes`}
      </span>
      {(lastStep.value > 0 || outcome.value) && (
        <>
          <button type="button" class="link" onClick={() => run(!plain.value)}>
            {plain.value ? "Guess invariants instead" : "Search without guesses"}
          </button>
          <button type="button" class="link" aria-label="Save the tree as DOT" onClick={saveDot}>
            DOT
          </button>
        </>
      )}
    </p>
  );
}

/** What a tree with little in it has to say for itself. */
function Remark(): JSX.Element | null {
  const remark = (text: string): JSX.Element => <p class="prose tree-remark">{text}</p>;
  if (analysis.value?.problems.length) {
    return remark("The search can start once the problems under the editor are mended.");
  }
  if (outcome.value?.run && outcome.value.node === undefined && lastStep.value === 0) {
    const hasRoom = layout.value.places.length < 2;
    return (
      <div class={hasRoom ? "tree-remark found" : "tree-remark found covering"}>
        <p class="prose">
          Trying a few {isProgram.value ? "threads" : "processes"} forward found this run before the
          tree had to grow:
        </p>
        <Moves moves={outcome.value.moves} />
        <button type="button" class="primary" onClick={() => run(true)}>
          Find it with the tree
        </button>
      </div>
    );
  }
  if (progress.value?.step !== 0 || outcome.value || layout.value.places.length > 2) return null;
  return remark(
    `The search starts from the bad states, and asks what could have happened just before. If a branch gets back to the start, that is a bug. If every branch dies, the ${noun.value} is safe.`,
  );
}
