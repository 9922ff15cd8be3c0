// Drives the page as a user would.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { test as base, expect, type Page } from "@playwright/test";

import { inProject, LAMB, startFileServer, startServer } from "./hosts";

export const read = (path) => readFileSync(inProject(path), "utf8");
export const roonie = (body) => `program test;\nmain {\n${body}\n}\n`;
export const ENDLESS = roonie('print("started\\n");\nwhile (True) {}');

export function runOnLamb(text: string, input = "", extension = "roonie"): string {
  const path = base.info().outputPath(`program.${extension}`);
  writeFileSync(path, text);
  return execFileSync(LAMB, ["run", "--interp", path], { input, encoding: "utf8", stdio: "pipe" });
}

/** Chromium silently drops a page's downloads beyond ten a second. */
const DOWNLOAD_GAP_MS = 150;
const FLING_MS = 150;

const isFirefox = () => base.info().project.name === "firefox";

/** Firefox does not tell Playwright of a download, so this takes the file from its folder. */
async function takeDownload() {
  const folder = base.info().project.use.launchOptions.downloadsPath;
  // The file is there before it is whole, with a second one beside it until then.
  await expect
    .poll(() => readdirSync(folder).filter((it) => !it.endsWith(".part")))
    .toHaveLength(1);
  await new Promise((resolve) => setTimeout(resolve, DOWNLOAD_GAP_MS));
  await expect.poll(() => readdirSync(folder)).toHaveLength(1);
  const [name] = readdirSync(folder);
  const text = readFileSync(join(folder, name), "utf8");
  rmSync(join(folder, name));
  return { name, text };
}

/** Runs in the page. The real clipboard would be shared by the tests that run side by side. */
function paste(text) {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  const event = new Event("paste", { bubbles: true, cancelable: true });
  document.activeElement.dispatchEvent(Object.assign(event, { clipboardData }));
}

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
  constructor(
    readonly page: Page,
    private readonly hasTouch = false,
  ) {}

  editor = () => this.page.getByRole("textbox", { name: "Program text" });
  name = () => this.page.getByRole("textbox", { name: "Name" });
  status = () => this.page.locator("#status");
  notice = () => this.page.locator("#notice-text");
  warning = () => this.page.locator("#unsaved");
  screen = () => this.page.locator(".xterm-rows");
  transcript = () => this.page.locator("#transcript").textContent();
  hit = (part) => (this.hasTouch ? part.tap() : part.click());
  press = (name) => this.hit(this.page.getByRole("button", { name, exact: true }));
  tab = (name) => this.hit(this.page.getByRole("tab", { name }));

  /** Drags from one point to another, with a finger if the screen has touch. */
  async drag(from, to) {
    if (!this.hasTouch) {
      await this.page.mouse.move(from.x, from.y);
      await this.page.mouse.down();
      await this.page.mouse.move(to.x, to.y, { steps: 10 });
      return this.page.mouse.up();
    }
    const browser = await this.page.context().newCDPSession(this.page);
    for (let part = 0; part <= 10; part++) {
      const [x, y] = ["x", "y"].map((axis) => from[axis] + ((to[axis] - from[axis]) * part) / 10);
      const type = part === 0 ? "touchStart" : "touchMove";
      await browser.send("Input.dispatchTouchEvent", { type, touchPoints: [{ x, y }] });
    }
    // A finger that is still moving would fling, and the next tap would only stop that.
    await this.page.waitForTimeout(FLING_MS);
    await browser.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  }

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
    await this.hit(this.editor());
    await this.page.keyboard.press("Control+a");
    // In Firefox, Playwright inserts text by changing the page's nodes, which adds a line.
    await (isFirefox() ? this.paste(text) : this.page.keyboard.insertText(text));
  }

  paste = (text) => this.page.evaluate(paste, text);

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
    if (isFirefox()) return this.press(button).then(takeDownload);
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
  lamb: async ({ page, server, hasTouch }, use) => {
    const faults = [];
    // Firefox also logs each malformed XML file that the page has read and refused.
    page.on("pageerror", ({ stack }) => /^XML Parsing Error/.test(stack) || faults.push(stack));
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
    // Firefox cancels the file dialog that Playwright intercepts, before Playwright sets the files.
    if (isFirefox())
      await page.addInitScript(() =>
        Object.defineProperty(HTMLInputElement.prototype, "oncancel", { set() {} }),
      );
    await page.goto(server.url);
    await expect(page.locator(".token-keyword").first()).toBeVisible();
    await use(new Playground(page, hasTouch));
    expect(faults).toEqual([]);
  },
});

export { expect };
