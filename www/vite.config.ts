// How the page is bundled: its content, its security policy and its offline copy.

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { defineConfig, type Plugin } from "vite";
import { VitePWA } from "vite-plugin-pwa";
import { content } from "./scripts/content/plugin.ts";

const checkout = fileURLToPath(new URL("..", import.meta.url));

const POLICY = [
  "default-src 'self'",
  "script-src 'self' 'wasm-unsafe-eval'",
  // CodeMirror writes its own style sheet.
  "style-src 'self' 'unsafe-inline'",
  // A graph becomes a PNG by way of an image.
  "img-src 'self' blob: data:",
  "object-src 'none'",
  "base-uri 'none'",
  "form-action 'none'",
];

/** In the page itself, since a static host may not let us set headers. */
const contentSecurityPolicy: Plugin = {
  name: "content-security-policy",
  transformIndexHtml: (html) =>
    html.replace(
      /<meta charset.*/,
      `$&\n    <meta http-equiv="Content-Security-Policy" content="${POLICY.join("; ")}" />`,
    ),
};

/** Vite lists the licences of bundled scripts, but not those of fonts. */
const fontLicences: Plugin = {
  name: "font-licences",
  generateBundle() {
    for (const font of ["source-code-pro", "source-sans-3", "source-serif-4"]) {
      const source = readFileSync(`${checkout}node_modules/@fontsource-variable/${font}/LICENSE`);
      this.emitFile({ type: "asset", fileName: `licences/${font}.txt`, source });
    }
  },
};

const offline = VitePWA({
  // src/offline registers the service worker.
  injectRegister: false,
  manifest: false,
  workbox: {
    globPatterns: ["**/*.{html,js,json,css,wasm,woff2,svg}"],
    maximumFileSizeToCacheInBytes: 32 << 20,
    // Other pages may share the site's folder, and a frame's address may have any query.
    navigateFallback: null,
    ignoreURLParametersMatching: [/./],
    // A new version takes over at once, so the next reload shows it.
    skipWaiting: true,
    clientsClaim: true,
    inlineWorkboxRuntime: true,
  },
});

export default defineConfig({
  // Relative addresses, so that the site works from any sub-path.
  base: "./",
  build: {
    // The oldest that have light-dark() and AbortSignal.any. index.html and docs/guide.md name them.
    target: ["chrome123", "edge123", "firefox124", "safari17.5"],
    // A few kilobytes smaller than the default.
    minify: "terser",
    // Nothing is inlined as a data: address, which the content security policy would refuse.
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 1000,
    license: { fileName: "licences/scripts.md" },
  },
  worker: { format: "es" },
  plugins: [content(checkout), contentSecurityPolicy, fontLicences, offline],
});
