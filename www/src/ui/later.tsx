// What the first screen does not need: views and texts that have files of their own.
//
// Invariant: each is fetched once, and all are fetched as soon as the page has settled. An update
// of the site removes their files, and a tab that stays on the old version must still have them.

import type { ComponentType, JSX } from "preact";
import { whileBusy } from "../state/busy";
import { useAnswer } from "../worker/useAnswer";

export interface Later<T> {
  fetch(): Promise<T>;
  /** Present once it has arrived. */
  value?: T;
}

const all: Later<unknown>[] = [];

export function later<T>(load: () => Promise<T>): Later<T> {
  let underWay: Promise<T> | undefined;
  const part: Later<T> = {
    fetch() {
      underWay ??= load().then(
        (value) => (part.value = value),
        (error) => {
          underWay = undefined;
          throw error;
        },
      );
      return underWay;
    },
  };
  all.push(part);
  return part;
}

/** What fails here is tried again, and reported, when it is opened. */
export async function fetchTheRest(): Promise<void> {
  // A view may bring parts of its own, which join the list as it is walked.
  for (const part of all) await part.fetch().catch(() => {});
}

/** Shows a part once it has arrived. */
export function Fetched<T>(props: {
  part: Later<T>;
  children: (content: T) => JSX.Element;
}): JSX.Element | null {
  const { part } = props;
  const { error } = useAnswer(() => (part.value ? undefined : whileBusy(part.fetch())), [part]);
  if (part.value) return props.children(part.value);
  if (!error) return null;
  return <p role="alert">This could not be loaded. Check your connection, then reload the page.</p>;
}

export function laterView(load: () => Promise<ComponentType>): ComponentType {
  const part = later(load);
  return () => <Fetched part={part}>{(View) => <View />}</Fetched>;
}
