import type { JSX } from "preact";
import { detail } from "../state/store";
import { mounts } from "./mounts";

export function Detail(): JSX.Element {
  const tab = detail.value;
  const View = tab === "states" || tab === "fences" ? undefined : mounts[tab];
  return <div>{View && <View />}</div>;
}
