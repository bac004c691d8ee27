import type { JSX } from "preact";
import { sidebar } from "../state/store";
import { mounts } from "./mounts";

export function Sidebar(): JSX.Element | null {
  const View = sidebar.value && mounts[sidebar.value];
  return View ? <View /> : null;
}
