// Drives WebKitGTK through WebDriver, since Playwright can drive only its own build of WebKit.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { expect } from "@playwright/test";

/** WebDriver's codes for keys. */
export const KEYS = { enter: "\ue007" };

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

export class WebKit {
  private address = "";
  private driver;

  async start() {
    const port = await freePort();
    const screen = "--server-args=-screen 0 1400x900x24";
    const command = ["--auto-servernum", screen, "WebKitWebDriver", `--port=${port}`];
    this.driver = spawn("xvfb-run", command, { detached: true, stdio: "ignore" });
    this.address = `http://127.0.0.1:${port}`;
    await expect(() => this.send("/status")).toPass({ timeout: 20_000 });
    const { sessionId } = await this.send("/session", { capabilities: {} });
    this.address += `/session/${sessionId}`;
    await this.send("/window/rect", { width: 1366, height: 860 });
  }

  stop = () => process.kill(-this.driver.pid);

  async send(path, body) {
    const request = body ? { method: "POST", body: JSON.stringify(body) } : {};
    const response = await fetch(this.address + path, request);
    const { value } = await response.json();
    if (!response.ok) throw new Error(`${path}: ${value.error}: ${value.message}`);
    return value;
  }

  evaluate = (work, ...args) =>
    this.send("/execute/sync", { script: `return (${work})(...arguments)`, args });

  /** Returns an assertion on the texts of all that a selector finds, which is tried until it holds. */
  expectText(selector) {
    const read = (selector) =>
      [...document.querySelectorAll(selector)].map((each) => each.textContent).join("\n");
    return expect.poll(() => this.evaluate(read, selector));
  }

  /** Waits for an enabled element that has this text, and returns WebDriver's reference to it. */
  async find(selector, text = "") {
    const search = (selector, text) =>
      [...document.querySelectorAll(`:is(${selector}):not(:disabled)`)].find(
        (each) => each.textContent.includes(text) && each.getClientRects().length > 0,
      );
    let found;
    await expect
      .poll(async () => (found = await this.evaluate(search, selector, text)))
      .toBeTruthy();
    return found;
  }

  async click(selector, text) {
    const [id] = Object.values(await this.find(selector, text));
    await this.send(`/element/${id}/click`, {});
  }

  /** Types into whatever has the keyboard. */
  async type(text) {
    const [id] = Object.values(await this.send("/element/active"));
    await this.send(`/element/${id}/value`, { text });
  }

  async drag(origin, x, y) {
    const actions = [
      { type: "pointerMove", origin, x: 0, y: 0 },
      { type: "pointerDown", button: 0 },
      ...[1, 2].map(() => ({ type: "pointerMove", origin: "pointer", x: x / 2, y: y / 2 })),
      { type: "pointerUp", button: 0 },
    ];
    await this.send("/actions", { actions: [{ type: "pointer", id: "mouse", actions }] });
  }
}
