import "./shell.css";
import { signal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { Controls } from "../controls/Controls";
import { TermDefinition } from "../course/Term";
import { DraftList } from "../drafts/DraftList";
import { EditorPane } from "../editor/EditorPane";
import { Embed } from "../links/Embed";
import { Update } from "../offline/Update";
import { busy } from "../state/busy";
import { notice } from "../state/notice";
import { preference } from "../state/preference";
import { detail, dialog, embedded, sidebar } from "../state/store";
import { TreePane } from "../tree/TreePane";
import { Question } from "../verdict/Question";
import { Detail } from "./Detail";
import { Dialog } from "./Dialog";
import { Header } from "./Header";
import { IconButton } from "./Icon";
import { mounts } from "./mounts";
import { Sidebar } from "./Sidebar";
import { isShare, Split } from "./Split";

const editorShare = preference("editor-share", 45, isShare);
/** What the editor and the tree get together. The details need more in a smaller playground. */
const searchShares = {
  usual: preference("search-share", 67, isShare),
  compact: preference("search-share-compact", 53, isShare),
  byMachine: preference("search-share-by-machine", 37, isShare),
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
        <Controls />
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
  const share =
    searchShares[detail.value === "machine" ? "byMachine" : compact ? "compact" : "usual"];
  return (
    <div class="panes">
      <Split name="Resize the details" share={share}>
        <Split name="Resize the editor" share={editorShare} stackBelow={760}>
          <EditorPane />
          <TreePane />
        </Split>
        <Detail />
      </Split>
    </div>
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

function Dialogs(): JSX.Element | null {
  if (!dialog.value) return null;
  const { title, View } = {
    gallery: { title: "Gallery", View: mounts.gallery },
    drafts: { title: "Drafts", View: DraftList },
    embed: { title: "Embed in a page", View: Embed },
  }[dialog.value];
  return (
    <Dialog key={title} title={title} wide={dialog.value === "gallery"}>
      {View && <View />}
    </Dialog>
  );
}
