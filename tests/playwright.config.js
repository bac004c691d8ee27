import { defineConfig } from "@playwright/test";
import { launchOptions } from "./chromium.js";

const port = Number(process.env.FENCEPOST_TEST_PORT ?? 4179);
const baseURL = `http://127.0.0.1:${port}/`;

export default defineConfig({
  testDir: "browser",
  outputDir: "../test-results",
  reporter: "list",
  workers: 1,
  // Generous, since no test here is about speed.
  timeout: 180_000,
  expect: { timeout: 45_000 },
  use: { baseURL, launchOptions, serviceWorkers: "block", viewport: { width: 1440, height: 900 } },
  webServer: {
    command: "node www/scripts/serve.mjs",
    env: { PORT: String(port) },
    cwd: "..",
    url: baseURL,
  },
});
