// A real `lamb serve`, and the page as a user meets it.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { test as base, expect, type Page } from "@playwright/test";

export const inProject = (path) => resolve(import.meta.dirname, "../../..", path);
export const read = (path) => readFileSync(inProject(path), "utf8");
export const LAMB = process.env.LAMB ?? inProject("target/debug/lamb");
export const roonie = (body) => `program test;\nmain {\n${body}\n}\n`;
export const ENDLESS = roonie('print("started\\n");\nwhile (True) {}');

/** Chromium silently drops a page's downloads beyond ten a second. */
const DOWNLOAD_GAP_MS = 150;

export async function startServer(flags = [], env = process.env) {
  const child = spawn(LAMB, ["serve", "--port", "0", ...flags], {
    env,
    stdio: ["ignore", "ignore", "pipe"],
  });
  const [greeting] = await once(child.stderr, "data");
  const url = /http:\S+/.exec(String(greeting))?.[0];
  if (!url) throw new Error(String(greeting));
  return { url, child, runs: () => runsOf(child.pid) };
}

/** The processes that are running a program for this server. */
function runsOf(server) {
  return readdirSync("/proc").filter((pid) => {
    try {
      const isChild = readFileSync(`/proc/${pid}/status`, "utf8").includes(`PPid:\t${server}\n`);
      return isChild && readFileSync(`/proc/${pid}/cmdline`, "utf8").includes("session");
    } catch {
      return false;
    }
  });
}

export class Playground {
  constructor(readonly page: Page) {}

  editor = () => this.page.getByRole("textbox", { name: "Program text" });
  status = () => this.page.locator("#status");
  notice = () => this.page.locator("#notice-text");
  screen = () => this.page.locator(".xterm-rows");
  transcript = () => this.page.locator("#transcript").textContent();
  press = (name) => this.page.getByRole("button", { name, exact: true }).click();
  tab = (name) => this.page.getByRole("tab", { name }).click();

  async choose(mode) {
    await this.page.getByLabel("Language").selectOption(mode);
    await expect(this.page.locator("#blocks")).toBeVisible({ visible: mode === "blocks" });
  }

  async write(mode, text) {
    await this.choose(mode);
    await this.replaceText(text);
  }

  async replaceText(text) {
    await this.editor().click();
    await this.page.keyboard.press("Control+a");
    await this.page.keyboard.insertText(text);
  }

  async example(mode, name) {
    await this.choose(mode);
    await this.press("Examples");
    await this.press(name);
  }

  async upload(name, content, button = "Open") {
    const chooser = this.page.waitForEvent("filechooser");
    await this.press(button);
    const decoded = this.page.waitForResponse((response) =>
      Boolean(response.request().postData()?.includes('"decode"')),
    );
    await (
      await chooser
    ).setFiles({ name: basename(name), mimeType: "", buffer: Buffer.from(content) });
    await (await decoded).finished();
  }

  async download(button = "Save") {
    await this.page.waitForTimeout(DOWNLOAD_GAP_MS);
    const started = this.page.waitForEvent("download");
    await this.press(button);
    const file = await started;
    return { name: file.suggestedFilename(), text: readFileSync(await file.path(), "utf8") };
  }

  /** The whole text. The editor itself draws only what is in view. */
  async expectText(text) {
    const button = async () =>
      (await this.page.locator("#blocks").isVisible()) ? "Save text" : "Save";
    await expect.poll(async () => (await this.download(await button())).text).toBe(text);
  }

  /** Types each line once the program asks for it, and gives the output without what was typed. */
  async run(input = "", button = "Run") {
    const events = [];
    const listen = (socket) =>
      socket.on("framereceived", ({ payload }) => events.push(JSON.parse(payload)));
    const ofKind = (wanted) => events.filter(({ kind }) => kind === wanted);
    this.page.once("websocket", listen);
    await this.press(button);
    for (const [index, line] of input.split("\n").slice(0, -1).entries()) {
      await expect.poll(() => ofKind("waiting").length).toBe(index + 1);
      await expect(this.status()).toContainText("Waiting for input");
      await this.page.keyboard.type(`${line}\n`);
    }
    await expect(this.page.locator("#stop")).toBeDisabled();
    await expect.poll(() => ofKind("ended").length).toBe(1);
    return ofKind("output")
      .map(({ text }) => text)
      .join("");
  }
}

export const test = base.extend({
  server: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads this pattern for dependencies
    async ({}, use) => {
      const server = await startServer();
      await use(server);
      server.child.kill();
    },
    { scope: "worker" },
  ],
  // Every test also checks that the page throws nothing, and turns to no other host.
  lamb: async ({ page, server }, use) => {
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.stack));
    page.on(
      "console",
      (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()),
    );
    page.on(
      "request",
      (request) =>
        /^http/.test(request.url()) &&
        !request.url().startsWith(server.url) &&
        faults.push(request.url()),
    );
    page.on("response", (response) => response.status() === 404 && faults.push(response.url()));
    await page.goto(server.url);
    await expect(page.locator(".token-keyword").first()).toBeVisible();
    await use(new Playground(page));
    expect(faults).toEqual([]);
  },
});

export { expect };
