import "./dialog.css";
import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { dialog } from "../state/store";
import { IconButton } from "./Icon";

/** A modal dialog, open for as long as it is mounted. */
export function Dialog(props: {
  title: string;
  wide?: boolean;
  children: ComponentChildren;
}): JSX.Element {
  const element = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const opened = element.current;
    opened?.showModal();
    opened?.setAttribute("closedby", "any");
    // Closing it, where removing it would do, gives the focus back to its button.
    return () => opened?.close();
  }, []);
  const close = (): void => {
    dialog.value = null;
  };
  return (
    <dialog
      ref={element}
      class={props.wide ? "dialog wide" : "dialog"}
      aria-labelledby="dialog-title"
      onCancel={close}
    >
      <div class="dialog-head">
        <h2 id="dialog-title">{props.title}</h2>
        <IconButton icon="close" name="Close" onClick={close} />
      </div>
      <div class="dialog-body">{props.children}</div>
    </dialog>
  );
}
