// How the page is arranged: the header, the sidebar, the panes and what lies over them.

import "./app.css";
import type { ComponentChildren, JSX } from "preact";
import { Pace, Transport } from "../controls/Controls";
import { Update } from "../offline/Update";
import { busy } from "../state/busy";
import { notice } from "../state/notice";
import { activity, dialog, embedded } from "../state/store";
import { Dialog } from "../ui/Dialog";
import { IconButton } from "../ui/Icon";
import { TermDefinition } from "../ui/Term";
import { Question } from "../verdict/Question";
import { Header } from "./Header";
import { mounts } from "./mounts";
import { Panes } from "./Panes";
import { Sidebar } from "./Sidebar";
import { Welcome } from "./Welcome";

export function App(): JSX.Element {
  return (
    <div class={embedded.value ? "app embedded" : "app"}>
      <Header />
      <Sidebar />
      <Main>
        <Welcome />
        <Question>
          <Transport />
          {activity.value === "search" && <Pace />}
        </Question>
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
  return (
    <main data-busy={busy.value} data-activity={activity.value}>
      {children}
    </main>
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
