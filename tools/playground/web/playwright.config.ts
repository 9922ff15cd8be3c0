import { existsSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { defineConfig } from "@playwright/test";

/** The headless shell is Chromium without its window, and opens a page in half the time. */
const CHROMIUMS = ["chromium-headless-shell", "chromium"];
const folders = (process.env.PATH ?? "").split(delimiter);
const onPath = (names: string[]): string | undefined =>
  names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);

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
    { name: "site", grep: /@site|webkit/, use: { hasJit: false } },
    // The main tests also run with a finger on a phone, and in Firefox, both on the static site.
    {
      name: "phone",
      grep: /@main/,
      use: { hasJit: false, viewport: { width: 390, height: 760 }, hasTouch: true, isMobile: true },
    },
    {
      name: "firefox",
      grep: /@main|@offline/,
      use: {
        hasJit: false,
        browserName: "firefox",
        // This channel drives an ordinary Firefox, through WebDriver BiDi. Playwright 1.65 and
        // later need a command that Firefox 153 lacks.
        channel: "moz-firefox",
        launchOptions: {
          executablePath: process.env.FIREFOX ?? onPath(["firefox-esr", "firefox"]),
          downloadsPath: resolve(`test-results/downloads-${process.pid}`),
        },
      },
    },
  ],
  use: {
    // It would answer requests in place of the hosts that the tests set up.
    serviceWorkers: "block",
    actionTimeout: 20_000,
    viewport: { width: 1366, height: 768 },
    launchOptions: { executablePath: process.env.CHROMIUM ?? onPath(CHROMIUMS) },
  },
});
