// The system's Chromium: Playwright's own would be a download from outside the registries.

import { chromiumFlags, findChromium } from "../www/scripts/setup.mjs";

const executablePath = findChromium();
if (!executablePath)
  throw new Error("No Chromium on PATH. Install it, or set CHROMIUM to its path.");

export const launchOptions = { executablePath, args: chromiumFlags };
