// The page's entry.

import "./theme/base.css";
import { render } from "preact";
import { listenForKeys } from "./controls/keys";
import { acceptDrops } from "./drafts/files";
import { followAddress } from "./links/follow";
import { keepForOffline } from "./offline/Update";
import { App } from "./shell/App";

followAddress();
listenForKeys();
acceptDrops();
keepForOffline();

const root = document.getElementById("app");
if (root) render(<App />, root);
