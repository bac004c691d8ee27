// The page's entry.

import "./theme/base.css";
import { render } from "preact";
import { App } from "./app/App";
import { listenForKeys } from "./controls/keys";
import { acceptDrops } from "./drafts/files";
import { followAddress } from "./links/follow";
import { keepForOffline } from "./offline/Update";

followAddress();
listenForKeys();
acceptDrops();
keepForOffline();

const root = document.getElementById("app");
if (root) render(<App />, root);
