import "./prose.css";
import type { JSX } from "preact";

/** HTML that the build made from our own Markdown. `onPress` gets the data of a pressed button. */
export function Prose(props: {
  html: string;
  onPress?: (data: DOMStringMap) => void;
}): JSX.Element {
  const delegate = ({ target }: MouseEvent): void => {
    const button = (target as Element).closest("button");
    if (button) props.onPress?.(button.dataset);
  };
  return (
    // biome-ignore lint/a11y: it only listens for the buttons inside, which take keys themselves
    <div
      class="prose compiled"
      onClick={delegate}
      dangerouslySetInnerHTML={{ __html: props.html }}
    />
  );
}
