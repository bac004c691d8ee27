// Each activity's arrangement of the editor, the view on show and, in the search, the tree.

import { computed, type Signal, signal } from "@preact/signals";
import type { JSX } from "preact";
import { EditorPane } from "../editor/EditorPane";
import { setTerms } from "../state/actions";
import { MEMORY_NAMES } from "../state/memories";
import { preference } from "../state/preference";
import * as store from "../state/store";
import { TreePane } from "../tree/TreePane";
import { Icon } from "../ui/Icon";
import { isShare, Split } from "../ui/Split";
import { Detail } from "./Detail";
import { mounts } from "./mounts";

/** In per cent: what the view on show leaves to the other panes, and the editor's part of that. */
function shares(
  name: string,
  left: number,
  editor = 45,
): Record<"left" | "editor", Signal<number>> {
  return {
    left: preference(`${name}-left-share`, left, isShare),
    editor: preference(`${name}-editor-share`, editor, isShare),
  };
}

const ARRANGEMENTS = {
  threads: shares("threads", 37),
  outcomes: shares("outcomes", 40, 50),
  search: shares("search", 67),
  /** The editor stands over the tree, which leaves the graph its width. */
  stackedSearch: shares("stacked-search", 52, 36),
  wideGraph: shares("wide-graph", 42, 36),
};

const narrowWindow = matchMedia("(width < 1200px)");
const isNarrow = signal(narrowWindow.matches);
narrowWindow.onchange = ({ matches }) => (isNarrow.value = matches);

const arrangement = computed(() => {
  if (store.activity.value !== "search") return store.activity.value;
  if (store.hasWideGraphs.value) return "wideGraph";
  const isTight = store.sidebar.value !== null || isNarrow.value || store.isLitmus.value;
  return isTight ? "stackedSearch" : "search";
});

export function Panes(): JSX.Element {
  const { left, editor } = ARRANGEMENTS[arrangement.value];
  const activity = store.activity.value;
  const isUnfolded = store.isJudged.value && store.showsAxioms.value;
  const second = activity === "search" ? <TreePane /> : isUnfolded ? <Axioms /> : null;
  return (
    <div class="panes">
      <Split name="Resize the details" share={left}>
        <Split name="Resize the editor" share={editor} stacked={arrangement.value !== "search"}>
          <EditorPane>{activity === "outcomes" && !isUnfolded && <FoldedAxioms />}</EditorPane>
          {second}
        </Split>
        <Detail />
      </Split>
    </div>
  );
}

function Axioms(): JSX.Element {
  return (
    <section class="pane axioms-pane" aria-label="Axioms">
      <mounts.axioms />
    </section>
  );
}

function FoldedAxioms(): JSX.Element {
  const unfold = (): void => {
    if (!store.isJudged.value) setTerms({ byAxioms: true });
    store.showsAxioms.value = true;
  };
  return (
    <button type="button" class="quiet folded" onClick={unfold}>
      <Icon name="up" />
      Read or edit the axioms of {MEMORY_NAMES[store.memory.value]}
    </button>
  );
}
