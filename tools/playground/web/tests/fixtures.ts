// Drives the page as a user would.

import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { test as base, expect, type Page } from "@playwright/test";

import { inProject, LAMB, startFileServer, startServer } from "./hosts";

export const read = (path) => readFileSync(inProject(path), "utf8");
export const roonie = (body) => `program test;\nmain {\n${body}\n}\n`;
export const ENDLESS = roonie('print("started\\n");\nwhile (True) {}');

export function runOnLamb(text: string, input = ""): string {
  const path = base.info().outputPath("blocks.roonie");
  writeFileSync(path, text);
  return execFileSync(LAMB, ["run", "--interp", path], { input, encoding: "utf8", stdio: "pipe" });
}

/** Chromium silently drops a page's downloads beyond ten a second. */
const DOWNLOAD_GAP_MS = 150;

/** Runs in the page, and records the messages of each run, from a socket or from a worker. */
function overhear() {
  window.heard = [];
  for (const Carrier of [WebSocket, Worker]) {
    window[Carrier.name] = class extends Carrier {
      constructor(...parts) {
        super(...parts);
        this.addEventListener("message", ({ data }) => {
          const message = JSON.parse(typeof data === "string" ? data : (data.text ?? "{}"));
          if (message.kind) window.heard.push({ kind: message.kind, text: message.text });
        });
      }
    };
  }
}

export class Playground {
  constructor(readonly page: Page) {}

  editor = () => this.page.getByRole("textbox", { name: "Program text" });
  status = () => this.page.locator("#status");
  notice = () => this.page.locator("#notice-text");
  warning = () => this.page.locator("#unsaved");
  screen = () => this.page.locator(".xterm-rows");
  transcript = () => this.page.locator("#transcript").textContent();
  press = (name) => this.page.getByRole("button", { name, exact: true }).click();
  tab = (name) => this.page.getByRole("tab", { name }).click();

  /** Waits until the page has loaded and shows a program. */
  ready = (): Promise<void> => expect(this.screen()).toContainText("Press Run");

  /** The contents of the programs that the browser has really stored, sorted. */
  stored(): Promise<string[]> {
    return this.page.evaluate(() =>
      Object.keys(localStorage)
        .filter((key) => key.startsWith("lamb/2/work/"))
        .flatMap((key) => JSON.parse(localStorage[key]).content ?? [])
        .sort(),
    );
  }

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
    await expect(this.page.getByRole("dialog")).toBeHidden();
  }

  async upload(name, content, button = "Open") {
    const chooser = this.page.waitForEvent("filechooser");
    await this.press(button);
    await (
      await chooser
    ).setFiles({ name: basename(name), mimeType: "", buffer: Buffer.from(content) });
    await this.settle();
  }

  /** Waits until the last button has done its work. */
  settle = () => expect(this.page.locator(".busy")).toHaveCount(0);

  async openWork(preview) {
    await this.press("Examples");
    await this.page.locator(".work li", { hasText: preview }).getByRole("button").first().click();
  }

  async deleteWork(preview: string): Promise<void> {
    await this.press("Examples");
    const item = this.page.locator(".work li", { hasText: preview });
    await item.getByRole("button", { name: "Delete" }).click();
    await this.press("Delete for good");
    await expect(item).toHaveCount(0);
    await this.press("Close");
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
    const ofKind = (wanted) =>
      this.page.evaluate((wanted) => window.heard.filter(({ kind }) => kind === wanted), wanted);
    await this.page.evaluate(() => (window.heard = []));
    await this.press(button);
    for (const [index, line] of input.split("\n").slice(0, -1).entries()) {
      await expect.poll(() => ofKind("waiting")).toHaveLength(index + 1);
      await expect(this.status()).toContainText("Waiting for input");
      await this.page.keyboard.type(`${line}\n`);
    }
    await expect(this.page.locator("#stop")).toBeDisabled({ timeout: 60_000 });
    expect(await ofKind("ended")).not.toEqual([]);
    return (await ofKind("output")).map(({ text }) => text).join("");
  }
}

export const test = base.extend({
  hasJit: [true, { option: true, scope: "worker" }],
  server: [
    async ({ hasJit }, use) => {
      const server = await (hasJit ? startServer() : startFileServer());
      await use(server);
      server.close();
    },
    { scope: "worker" },
  ],
  backends: ({ hasJit }, use) => use(hasJit ? ["jit", "interp"] : ["interp"]),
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
    await page.context().addInitScript(overhear);
    await page.goto(server.url);
    await expect(page.locator(".token-keyword").first()).toBeVisible();
    await use(new Playground(page));
    expect(faults).toEqual([]);
  },
});

export { expect };
