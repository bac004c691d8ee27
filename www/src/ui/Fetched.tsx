import type { JSX } from "preact";
import { whileBusy } from "../state/busy";
import { useAnswer } from "../worker/useAnswer";

/** A view of text that the site keeps in a file of its own. */
export function Fetched<T>(props: {
  load: () => Promise<T>;
  children: (content: T) => JSX.Element;
}): JSX.Element | null {
  const { value, error } = useAnswer(() => whileBusy(props.load()), []);
  if (error) {
    return (
      <p role="alert">This could not be loaded. Check your connection, then reload the page.</p>
    );
  }
  return value === undefined ? null : props.children(value);
}
