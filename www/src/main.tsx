// The page's entry.

import "./theme/base.css";
import { render } from "preact";
import { App } from "./app/App";
import { listenForKeys } from "./controls/keys";
import { acceptDrops } from "./drafts/files";
import { followAddress } from "./links/follow";
import { keepForOffline } from "./offline/Update";
import { fetchTheRest } from "./ui/later";

function start(root: HTMLElement): void {
  const followed = followAddress();
  listenForKeys();
  acceptDrops();
  root.replaceChildren();
  render(<App />, root);
  keepForOffline(followed.then(fetchTheRest));
}

// A frame with no origin can start no worker. The text that index.html has in `app` says so.
const root = document.getElementById("app");
if (root && origin !== "null") start(root);
