// How the page is arranged: the header, the sidebar, the panes and what lies over them.

import "./app.css";
import { type Signal, signal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { Bounds } from "../controls/Bounds";
import { Controls } from "../controls/Controls";
import { EditorPane } from "../editor/EditorPane";
import { Update } from "../offline/Update";
import { busy } from "../state/busy";
import { notice } from "../state/notice";
import { preference } from "../state/preference";
import { detail, dialog, embedded, isJudged, isProgram, sidebar } from "../state/store";
import { TreePane } from "../tree/TreePane";
import { Dialog } from "../ui/Dialog";
import { IconButton } from "../ui/Icon";
import { isShare, Split } from "../ui/Split";
import { TermDefinition } from "../ui/Term";
import { Question } from "../verdict/Question";
import { Detail } from "./Detail";
import { Header } from "./Header";
import { mounts } from "./mounts";
import { Sidebar } from "./Sidebar";

/** In per cent: what the editor and the tree get together, and the editor's part of that. */
function shares(
  name: string,
  search: number,
  editor: number,
): Record<"search" | "editor", Signal<number>> {
  return {
    search: preference(`${name}-search-share`, search, isShare),
    editor: preference(`${name}-editor-share`, editor, isShare),
  };
}

const ARRANGEMENTS = {
  usual: shares("usual", 67, 45),
  compact: shares("compact", 53, 42),
  machine: shares("machine", 38, 62),
  axioms: shares("axioms", 42, 55),
};

const narrowWindow = matchMedia("(width < 1200px)");
const isNarrow = signal(narrowWindow.matches);
narrowWindow.onchange = ({ matches }) => (isNarrow.value = matches);

export function App(): JSX.Element {
  return (
    <div class={embedded.value ? "app embedded" : "app"}>
      <Header />
      <Sidebar />
      <Main>
        <Question />
        {isJudged.value ? <Bounds /> : <Controls />}
        <Panes />
        <Notices />
        <TermDefinition />
        <Update />
      </Main>
      <Dialogs />
    </div>
  );
}

/** Apart from `App`, so that a change of `busy` draws nothing else again. */
function Main({ children }: { children: ComponentChildren }): JSX.Element {
  return <main data-busy={busy.value}>{children}</main>;
}

function Panes(): JSX.Element {
  const compact = sidebar.value !== null || isNarrow.value;
  const searching = detail.value === "machine" ? "machine" : compact ? "compact" : "usual";
  const { search, editor } = ARRANGEMENTS[isJudged.value ? "axioms" : searching];
  return (
    <div class={isProgram.value || isJudged.value ? "panes of-program" : "panes"}>
      <Split name="Resize the details" share={search}>
        <Split name="Resize the editor" share={editor} stackBelow={760}>
          <EditorPane />
          {isJudged.value ? <Axioms /> : <TreePane />}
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

function Notices(): JSX.Element {
  const shown = notice.value;
  return (
    <div class="notices" aria-live="polite">
      {shown && (
        <div key={shown} class={shown.problem ? "notice problem" : "notice"}>
          <p role={shown.problem ? "alert" : undefined}>{shown.text}</p>
          <IconButton icon="close" name="Dismiss" onClick={() => (notice.value = null)} />
        </div>
      )}
    </div>
  );
}

const DIALOG_TITLES = {
  gallery: "Gallery",
  new: "New",
  drafts: "Drafts",
  embed: "Embed in a page",
};

function Dialogs(): JSX.Element | null {
  if (!dialog.value) return null;
  const [title, View] = [DIALOG_TITLES[dialog.value], mounts[dialog.value]];
  return (
    <Dialog key={title} title={title} wide={dialog.value === "gallery"}>
      <View />
    </Dialog>
  );
}
