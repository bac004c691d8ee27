// The page's icons, as outlines on a grid of 16.

import type { JSX } from "preact";

const OUTLINES = {
  step: "M3.5 3.5v9l6.5-4.5zM12.5 3.5v9",
  back: "M12.5 3.5v9L6 8zM3.5 3.5v9",
  run: "M2 4v8l5.5-4zM8.5 4v8L14 8z",
  stop: "M4 4h8v8H4z",
  play: "M5 3v10l8-5z",
  pause: "M5.5 3.5v9M10.5 3.5v9",
  reset: "M3 8a5 5 0 1 0 1.6-3.7L2.5 6.2M2.5 2.7v3.5H6",
  close: "M4 4l8 8M12 4l-8 8",
  up: "M4 10l4-4 4 4",
  down: "M4 6l4 4 4-4",
  left: "M10 4L6 8l4 4",
  threads: "M5 2.5v11M2.8 11.3L5 13.5l2.2-2.2M11 2.5v7.5M8.8 7.8L11 10l2.2-2.2",
  outcomes: "M2.5 3h11v10h-11zM2.5 6.5h11M7 3v10",
  search: "M2 8h4M6 8c3 0 2-4.5 5-4.5h3M6 8h8M6 8c3 0 2 4.5 5 4.5h3",
  plus: "M3.5 8h9M8 3.5v9",
  minus: "M3.5 8h9",
  fit: "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
  theme: "M13.5 9.5A5.8 5.8 0 0 1 6.5 2.5a5.8 5.8 0 1 0 7 7z",
  link: "M6.5 9.5l3-3M7.5 4.5l1-1a2.8 2.8 0 0 1 4 4l-1 1M8.5 11.5l-1 1a2.8 2.8 0 0 1-4-4l1-1",
};

export function Icon({ name }: { name: keyof typeof OUTLINES }): JSX.Element {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={OUTLINES[name]} />
    </svg>
  );
}

/** A button that shows an icon alone, and its name on hover. */
export function IconButton(props: {
  icon: keyof typeof OUTLINES;
  name: string;
  onClick: () => void;
}): JSX.Element {
  return (
    <button
      type="button"
      class="quiet icon-button"
      aria-label={props.name}
      title={props.name}
      onClick={props.onClick}
    >
      <Icon name={props.icon} />
    </button>
  );
}
