import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { defineConfig } from "@playwright/test";

/** The headless shell is Chromium without its window, and opens a page in half the time. */
const BROWSERS = ["chromium-headless-shell", "chromium"];
const folders = (process.env.PATH ?? "").split(delimiter);
const onPath = BROWSERS.flatMap((name) => folders.map((folder) => join(folder, name)));

export default defineConfig({
  testDir: "tests",
  forbidOnly: true,
  workers: 2,
  reporter: "list",
  // These only make a hang fail its test.
  timeout: 120_000,
  expect: { timeout: 20_000 },
  // A test is tagged if it holds for only one way of serving the page.
  projects: [
    { name: "serve", grepInvert: /@site/ },
    { name: "site", grepInvert: /@serve/, testIgnore: "server.spec.ts", use: { hasJit: false } },
  ],
  use: {
    actionTimeout: 20_000,
    viewport: { width: 1366, height: 768 },
    launchOptions: { executablePath: process.env.CHROMIUM ?? onPath.find(existsSync) },
  },
});
