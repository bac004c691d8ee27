// The masthead, with the activities and the menus. An embedded page has a link to the full one
// in the place of the menus.

import type { JSX } from "preact";
import { share } from "../links/share";
import { addressOf } from "../state/address";
import { dialog, embedded, sidebar } from "../state/store";
import { toggleTheme } from "../theme/theme";
import { Icon, IconButton } from "../ui/Icon";
import { Activities } from "./Activities";
import { SIDEBAR_TITLES } from "./Sidebar";

export function Header(): JSX.Element {
  const whole = addressOf(location.hash.replace(/^#embed&?/, ""));
  return (
    <header class="masthead">
      <h1>
        <svg viewBox="3 5 26 22" aria-hidden="true">
          <path d="M6 10l2.5-3.5L11 10v16H6zm7.5 0L16 6.5l2.5 3.5v16h-5zM21 10l2.5-3.5L26 10v16h-5z" />
          <path d="M4 13.5h24v2H4zM4 20.5h24v2H4z" />
        </svg>
        Fencepost
      </h1>
      <p class="motto">a playground for weak memory</p>
      <Activities />
      {embedded.value ? (
        <a class="sharing" href={whole} target="_blank" rel="noopener">
          Open in full
        </a>
      ) : (
        <Menus />
      )}
    </header>
  );
}

function Menus(): JSX.Element {
  const toggle = (name: keyof typeof SIDEBAR_TITLES): JSX.Element => (
    <button
      id={`open-${name}`}
      type="button"
      class="quiet"
      aria-pressed={sidebar.value === name}
      onClick={() => (sidebar.value = sidebar.value === name ? null : name)}
    >
      {SIDEBAR_TITLES[name]}
    </button>
  );
  return (
    <>
      <nav aria-label="Learn">
        {toggle("lessons")}
        <button type="button" class="quiet" onClick={() => (dialog.value = "gallery")}>
          Gallery
        </button>
        {toggle("reference")}
      </nav>
      <div class="sharing">
        <IconButton icon="theme" name="Switch between light and dark" onClick={toggleTheme} />
        <button type="button" class="quiet" onClick={() => (dialog.value = "embed")}>
          Embed
        </button>
        <button type="button" onClick={share}>
          <Icon name="link" />
          Share
        </button>
      </div>
    </>
  );
}
