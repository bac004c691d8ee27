// Serves the built site on loopback. `npm start`, `npx fencepost` and the browser tests all use it.

import { createServer } from "node:http";
import { join } from "node:path";
import { Failure, main, root } from "./shell.mjs";

export const siteFolder = join(root, "www", "dist");

const usualPort = 4173;

/**
 * @param {{ folder?: string, port?: number }} [options] Port 0, the default, is any free one.
 * @returns {Promise<{ url: string, close: () => void }>}
 */
export async function serve({ folder = siteFolder, port = 0 } = {}) {
  // Imported late, since on a fresh machine this module loads before the npm packages are there.
  const { default: sirv } = await import("sirv");
  // `dev` looks at the disk on each request, so a rebuild needs no restart.
  const server = createServer(sirv(folder, { dev: true, etag: true }));
  await new Promise((resolve, reject) => {
    server.once("error", reject).listen(port, "127.0.0.1", () => resolve(undefined));
  });
  const address = /** @type {import("node:net").AddressInfo} */ (server.address());
  return {
    url: `http://127.0.0.1:${address.port}/`,
    close: () => server.close().closeAllConnections(),
  };
}

/**
 * @param {string | undefined} text
 * @returns {number | undefined}
 */
export function parsePort(text) {
  if (!text) return undefined;
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new Failure(`The port must be a number from 0 to 65535, not "${text}".`);
}

/**
 * Serves the site and prints its address. Browsers keep drafts by port, so the default is fixed,
 * and gives way only when it is taken.
 * @param {number | undefined} port
 */
export async function servePlayground(port) {
  const { url } = await serve({ port: port ?? usualPort }).catch((error) => {
    if (port === undefined && error.code === "EADDRINUSE") return serve();
    throw new Failure(`Cannot serve on port ${port} (${error.code}). Choose another with PORT.`);
  });
  console.log(`Fencepost is at ${url}\nPress Ctrl+C to stop.`);
}

await main(import.meta.url, () => servePlayground(parsePort(process.env.PORT)));
