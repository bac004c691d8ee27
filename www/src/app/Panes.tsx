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
  threads: shares("threads", 38),
  outcomes: shares("outcomes", 38, 50),
  /** Beside the lessons, the editor still has the 50 columns that examples are written in. */
  tight: shares("tight", 42, 50),
  search: shares("search", 67),
  wideGraph: shares("wide-graph", 58, 47),
  // Where room is short, the editor stands over the tree, which leaves the graph its width.
  stackedSearch: shares("stacked-search", 52, 39),
  stackedWideGraph: shares("stacked-wide-graph", 42, 39),
};

function matching(query: string): Signal<boolean> {
  const list = matchMedia(query);
  const matches = signal(list.matches);
  list.onchange = () => (matches.value = list.matches);
  return matches;
}

const isNarrow = matching("(width < 1200px)");
const isUpright = matching("(width < 1120px) and (orientation: portrait)");

const arrangement = computed(() => {
  const isTight = store.sidebar.value !== null || isNarrow.value;
  if (store.activity.value !== "search") return isTight ? "tight" : store.activity.value;
  const stacks = isTight || store.isLitmus.value;
  if (store.graphColumns.value > 2) return stacks ? "stackedWideGraph" : "wideGraph";
  return stacks ? "stackedSearch" : "search";
});

/** In characters, the width of a litmus test's code, which does not wrap. */
const columns = computed(() => {
  const rows = (store.isLitmus.value && store.source.value.split("\n")) || [];
  return rows.reduce(
    (widest, row) => (row.trimEnd().endsWith(";") ? Math.max(widest, row.length) : widest),
    0,
  );
});

export function Panes(): JSX.Element {
  const { left, editor } = ARRANGEMENTS[arrangement.value];
  const activity = store.activity.value;
  const isStacked = activity !== "search" || arrangement.value.startsWith("stacked");
  const isUnfolded = store.isJudged.value && store.showsAxioms.value;
  const second = activity === "search" ? <TreePane /> : isUnfolded ? <Axioms /> : null;
  const isRoomy = activity !== "search" && store.sidebar.value === null && columns.value === 0;
  const classes = ["panes", isRoomy && "is-roomy", columns.value > 0 && "has-columns"];
  return (
    <div class={classes.filter(Boolean).join(" ")} style={{ "--columns": columns.value }}>
      <Split
        name="Resize the details"
        share={left}
        stacked={isUpright.value && store.sidebar.value !== null}
      >
        <Split name="Resize the editor" share={editor} stacked={isStacked}>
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
