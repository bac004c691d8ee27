// npm's `prepare` hook: builds what the package ships, for `npm pack` and for an install from git.

import { build } from "./build.mjs";
import { main, root } from "./shell.mjs";

await main(import.meta.url, () => {
  // npm also calls this after installing the checkout's own dependencies, which needs no build.
  const {
    npm_command: command = "",
    npm_config_local_prefix: project,
    npm_config_global: global,
  } = process.env;
  if (["install", "ci"].includes(command) && project === root && !global) return;
  build();
});
