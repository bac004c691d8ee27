// The column that holds the lessons or the reference.

import type { JSX } from "preact";
import { sidebar } from "../state/store";
import { IconButton } from "../ui/Icon";
import { mounts } from "./mounts";

export const SIDEBAR_TITLES = { lessons: "Lessons", reference: "Reference" };

export function Sidebar(): JSX.Element | null {
  const open = sidebar.value;
  if (!open) return null;
  const View = mounts[open];
  const close = (): void => {
    sidebar.value = null;
    document.getElementById(`open-${open}`)?.focus();
  };
  return (
    <aside class="sidebar" aria-labelledby="sidebar-title">
      <div class="pane-head">
        <h2 id="sidebar-title">{SIDEBAR_TITLES[open]}</h2>
        <IconButton icon="close" name={`Close the ${open}`} onClick={close} />
      </div>
      <div key={open} class="sidebar-body">
        <View />
      </div>
    </aside>
  );
}
