// Opening, saving and sharing work.

import { deflateSync } from "node:zlib";
import { expect, Playground, read, test } from "./fixtures";

/** Links and saved work as users hold them. These files never change. */
const [VERSION_1, VERSION_2] = [1, 2].map((version) =>
  JSON.parse(read(`tools/playground/web/tests/version${version}.json`)),
);

test("each language keeps its own work across a reload @main", async ({ lamb, page }) => {
  await lamb.write("lambdish", "+(1, 2)");
  await lamb.write("luyer", "main { }");
  await page.reload();
  await expect(lamb.editor()).toHaveText("main { }");
  await lamb.choose("lambdish");
  await expect(lamb.editor()).toHaveText("+(1, 2)");
});

test("work that an example replaces can be had back", async ({ lamb, page }) => {
  await lamb.write("lambdish", "+(1, 2)");
  await lamb.example("lambdish", "primes.lsh");
  await expect(lamb.notice()).toContainText("kept under Examples");
  await page.reload();
  await expect(lamb.editor()).toContainText("func");
  await lamb.openWork("+(1, 2)");
  await expect(lamb.editor()).toHaveText("+(1, 2)");
});

test("two tabs that type in turn each keep their own program, and lose no other", async ({
  lamb,
  context,
  server,
}) => {
  await lamb.write("luyer", "main { out(7); }");
  await lamb.example("luyer", "hanoi.ly");
  await lamb.write("lambdish", "0");
  const other = new Playground(await context.newPage());
  await other.page.goto(server.url);
  await expect(other.editor()).toHaveText("0");
  for (let turn = 0; turn < 12; turn++) {
    await lamb.editor().press("1");
    await other.editor().press("End");
    await other.editor().press("2");
  }
  const texts = ["0" + "1".repeat(12), "0" + "2".repeat(12)];
  for (const [index, tab] of [lamb, other].entries()) {
    await tab.page.reload();
    await expect(tab.editor()).toHaveText(texts[index]);
  }
  await other.page.close();
  await lamb.press("Examples");
  const previews = await lamb.page.locator(".work pre").allTextContents();
  expect(previews).toEqual(expect.arrayContaining([...texts, "main { out(7); }"]));
  expect(previews.length).toBeLessThan(5);
});

test("work stays however many files are opened, until it is deleted", async ({ lamb, page }) => {
  await lamb.write("lambdish", "+(1, 2)");
  for (let file = 0; file < 25; file++) await lamb.upload(`${file}.lsh`, `*(${file}, 2)`);
  await page.reload();
  await lamb.press("Examples");
  await expect(page.locator(".work li")).toHaveCount(26);
  const oldest = page.locator(".work li").last();
  await expect(oldest.locator("pre")).toHaveText("+(1, 2)");
  await oldest.getByRole("button", { name: "Delete" }).click();
  await expect(page.locator(".work li")).toHaveCount(26);
  await lamb.press("Delete for good");
  await page.reload();
  await lamb.press("Examples");
  await expect(page.locator(".work li")).toHaveCount(25);
  await expect(page.locator(".work")).not.toContainText("+(1, 2)");
});

test("with its storage full the page says so, and holds on to the work", async ({ lamb, page }) => {
  await page.evaluate(() => {
    Storage.prototype.setItem = () => {
      throw new DOMException("", "QuotaExceededError");
    };
  });
  await lamb.write("lambdish", "+(1, 2)");
  await expect(lamb.warning()).toBeVisible();
  await expect(lamb.warning()).toContainText("Use Save");
  await lamb.choose("luyer");
  await lamb.choose("lambdish");
  await expect(lamb.editor()).toHaveText("+(1, 2)");
});

test("a file opens in its language and encoding, and saves under its name @main", async ({
  lamb,
  page,
}) => {
  const text = read("examples/savings.duck").replace("at", "año");
  await lamb.upload("mine.txt", Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"));
  await expect(page.getByLabel("Language")).toHaveValue("babyduck");
  expect(await lamb.download()).toEqual({ name: "mine.txt", text });

  const refused = {
    "a PDF document": "%PDF-1.7",
    "holds quadruples": read("examples/factorial.quads"),
  };
  for (const [reason, content] of Object.entries(refused)) {
    await lamb.upload("other", content);
    await expect(lamb.notice()).toContainText(reason);
    await lamb.expectText(text);
  }
});

for (const mode of ["japtor", "blocks"]) {
  test(`a link carries a program in ${mode} to another browser @main`, async ({
    lamb,
    browser,
  }) => {
    await lamb.example(mode, mode === "blocks" ? "powers.xml" : "median.japtor");
    await expect(lamb.editor()).toContainText(
      mode === "blocks" ? "program powers" : "An array argument",
    );
    const { text } = await lamb.download(mode === "blocks" ? "Save text" : "Save");
    await lamb.press("Link");
    const link = await lamb.page.getByRole("textbox", { name: "Link" }).inputValue();
    const other = new Playground(await browser.newPage());
    await other.page.goto(link);
    await expect(other.page.getByLabel("Language")).toHaveValue(mode);
    await other.expectText(text);
    await expect(other.status()).toHaveText("Ready");
    await other.page.close();
  });
}

test("edits to a linked program survive a reload", async ({ lamb, page, server }) => {
  await page.goto(server.url + VERSION_1.links[0].fragment);
  await expect(lamb.editor()).toContainText("año");
  await lamb.write("lambdish", "42");
  await page.reload();
  await expect(lamb.editor()).toHaveText("42");
});

test("a bad link says what is wrong, and changes nothing", async ({ lamb, page, server }) => {
  const { fragment } = VERSION_1.links[0];
  const links = {
    damaged: fragment.slice(0, -6),
    "newer version": fragment.replace("v1", "v2"),
    "a language that": fragment.replace("lambdish", "cobol"),
    "too large": `#v1/lambdish/${deflateSync(Buffer.alloc(5 << 20)).toString("base64url")}`,
  };
  await lamb.write("lambdish", "42");
  for (const [reason, link] of Object.entries(links)) {
    await page.goto(server.url + link);
    await expect(lamb.notice()).toContainText(reason);
    await expect(lamb.editor()).toHaveText("42");
  }
});

test("links of version 1 open @main", async ({ lamb, page, server }) => {
  for (const { fragment, mode, text } of VERSION_1.links) {
    await page.goto(server.url + fragment);
    await expect(page.getByLabel("Language")).toHaveValue(mode);
    await lamb.expectText(text);
  }
});

test("saved work of version 1 opens @main", async ({ lamb, page }) => {
  await page.evaluate((saved) => Object.assign(localStorage, saved), VERSION_1.storage);
  await page.reload();
  await expect(lamb.editor()).toHaveText("main { out(1); }");
  expect((await lamb.download()).name).toBe("mine.ly");
  await lamb.example("luyer", "older.ly");
  await expect(lamb.editor()).toHaveText("main { out(0); }");
  await lamb.choose("blocks");
  await lamb.expectText(VERSION_1.links[1].text);
});

test("saved work of version 1 is still there once newer work is", async ({ lamb, page }) => {
  await page.evaluate((saved) => Object.assign(localStorage, saved), VERSION_1.storage);
  await page.reload();
  await expect(lamb.editor()).toHaveText("main { out(1); }");
  await lamb.replaceText("main { out(2); }");
  await page.reload();
  await expect(lamb.editor()).toHaveText("main { out(2); }");
  await lamb.press("Examples");
  await expect(page.locator(".work pre")).toHaveText([
    /out\(2\)/,
    /out\(0\)/,
    /out\(1\)/,
    /kept año/,
  ]);
});

test("saved work of version 2 opens @main", async ({ lamb, page }) => {
  await page.evaluate(({ local, session }) => {
    Object.assign(localStorage, local);
    Object.assign(sessionStorage, session);
  }, VERSION_2);
  await page.reload();
  await expect(lamb.editor()).toHaveText("+(1, 2) // año");
  await page.evaluate(() => sessionStorage.clear());
  await page.reload();
  await expect(lamb.editor()).toHaveText("main { out(1); }");
  expect((await lamb.download()).name).toBe("mine.ly");
  await lamb.openWork("kept");
  await lamb.expectText("program kept;\n");
});
