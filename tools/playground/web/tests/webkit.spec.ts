// The main paths through the page, in WebKit.

import { test as base, expect, read, roonie } from "./fixtures";
import { startFileServer } from "./hosts";
import { KEYS, WebKit } from "./webdriver";

const VERSION_1 = JSON.parse(read("tools/playground/web/tests/version1.json"));
const VERSION_2 = JSON.parse(read("tools/playground/web/tests/version2.json"));

class Page extends WebKit {
  press = (name) => this.click("button", name);

  async open(url) {
    await this.send("/url", { url: "about:blank" });
    await this.send("/url", { url });
    await this.find("#run");
  }

  async choose(mode) {
    await this.evaluate((mode) => {
      const menu = Object.assign(document.querySelector("#mode"), { value: mode });
      menu.dispatchEvent(new Event("change"));
    }, mode);
  }

  async write(mode, text) {
    await this.choose(mode);
    await this.click("#new");
    await this.type(text.replaceAll("\n", KEYS.enter));
  }
}

const test = base.extend({
  webkit: async ({ server }, use) => {
    const page = new Page();
    try {
      await page.start();
      await page.open(server.url);
      await use(page);
    } finally {
      page.stop();
    }
  },
});

test("WebKit runs an example of each language, and shows its stages", async ({ webkit }) => {
  const examples = {
    lambdish: "primes.lsh",
    luyer: "hanoi.ly",
    babyduck: "savings.duck",
    roonie: "pascal.roonie",
    japtor: "median.japtor",
  };
  for (const [language, file] of Object.entries(examples)) {
    await webkit.choose(language);
    await webkit.press("Examples");
    await webkit.press(file);
    await webkit.press("Run");
    await webkit.expectText("#transcript").toBe(read(`examples/${file.replace(/\w+$/, "out")}`));
  }
  const stages = { Tokens: /keyword/, Quadruples: /gotof/, "Flow graph": /gotof/, SSA: /branch/ };
  for (const [tab, content] of Object.entries(stages)) {
    await webkit.click("[role=tab]", tab);
    await webkit.expectText("[role=tabpanel]:not([hidden])").toMatch(content);
  }
  await webkit.press("Reference");
  await webkit.expectText("dialog[open]").toContain("Grammar");
});

test("WebKit takes input, marks an error, steps and stops", async ({ webkit }) => {
  await webkit.write("roonie", roonie("var int n;\nread(n);\nwhile (n > 0) {}\nprint(1 / n);"));
  const start = async (button, input) => {
    await webkit.press(button);
    await webkit.expectText("#status").toContain("Waiting for input");
    await webkit.type(input + KEYS.enter);
  };
  await start("Run", "0");
  await webkit.expectText("#problems").toContain("Line 6: division by zero");
  await webkit.expectText(".xterm-rows").toContain("division by zero");
  await start("Run", "1");
  await webkit.expectText("#status").toBe("Running…");
  await webkit.press("Stop");
  await webkit.expectText("#status").toBe("Stopped");
  await start("Step through", "-1");
  for (let line = 0; line < 2; line++) await webkit.press("Next line");
  await webkit.expectText(".frame").toContain("main, line 5n = -1");
});

test("WebKit keeps work, and opens links and the work of both versions", async ({
  webkit,
  server,
}) => {
  await webkit.write("lambdish", "+(1, 2)");
  await webkit.open(server.url);
  await webkit.expectText(".cm-content").toBe("+(1, 2)");
  await webkit.press("Link");
  await webkit.find("dialog input");
  const link = await webkit.evaluate(() => document.querySelector("dialog input").value);
  for (const [stored, name] of [
    [VERSION_1.storage, "older.ly"],
    [VERSION_2.local, "mine.ly"],
  ]) {
    await webkit.evaluate((stored) => {
      for (const storage of [localStorage, sessionStorage]) storage.clear();
      Object.assign(localStorage, stored);
    }, stored);
    await webkit.open(server.url);
    await webkit.press("Examples");
    await webkit.expectText(".work").toContain(name);
  }
  await webkit.open(server.url + VERSION_1.links[0].fragment);
  await webkit.expectText(".cm-content").toContain("año 🐑");
  await webkit.open(link);
  await webkit.expectText(".cm-content").toBe("+(1, 2)");
});

test("WebKit runs blocks, and lets one be dragged", async ({ webkit }) => {
  await webkit.choose("blocks");
  await webkit.find(".blocklySvg .main");
  await webkit.press("Run");
  await webkit.expectText("#transcript").toContain("Lift-off!");
  await webkit.click("#new");
  await webkit.click(".blocklyToolboxCategory", "Text");
  await webkit.drag(await webkit.find(".blocklyToolboxFlyout .text_print > .blocklyPath"), 300, 0);
  await webkit.expectText(".cm-content").toBe("print();");
});

test("WebKit goes on with the site's host gone @site", async ({ webkit }) => {
  const host = await startFileServer();
  await webkit.open(host.url);
  await expect.poll(() => webkit.evaluate(() => !!navigator.serviceWorker.controller)).toBe(true);
  host.close();
  await webkit.open(host.url);
  await webkit.write("lambdish", "+(1, 2)");
  await webkit.press("Run");
  await webkit.expectText("#transcript").toBe("3\n");
});
