// `npm start`: sets up, builds and serves the playground.

import { build } from "./build.mjs";
import { parsePort, servePlayground } from "./serve.mjs";
import { main } from "./shell.mjs";

await main(import.meta.url, async () => {
  const port = parsePort(process.env.PORT);
  build();
  await servePlayground(port);
});
