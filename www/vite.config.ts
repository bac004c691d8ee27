import { defineConfig } from "vite";

export default defineConfig({
  // Relative addresses, so that the site works from any sub-path.
  base: "./",
  // Nothing is inlined as a data: address, which the content security policy would refuse.
  build: { target: "es2022", assetsInlineLimit: 0, chunkSizeWarningLimit: 1000 },
  worker: { format: "es" },
});
