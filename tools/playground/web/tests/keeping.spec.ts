// The ways in which work could be lost: full storage, dropped files, deleting, and a browser that forgets.

import type { Page } from "@playwright/test";

import { expect, Playground, read, test } from "./fixtures";

/** Files and saved work as users hold them. These never change. */
const BACKUP_1 = read("tools/playground/web/tests/backup1.json");
const VERSION_1 = JSON.parse(read("tools/playground/web/tests/version1.json"));
const MARKS = JSON.parse(read("tools/playground/web/tests/version2-marks.json"));

/** Takes all the room that the browser gives, down to the last character. */
function fillStorage(page: Page): Promise<void> {
  return page.evaluate(() => {
    let filler = "";
    for (let size = 1 << 23; size > 0; size >>= 1) {
      try {
        localStorage.setItem("filler", filler + "x".repeat(size));
        filler += "x".repeat(size);
      } catch (error) {
        if (error.name !== "QuotaExceededError") throw error;
      }
    }
  });
}

async function drop(page: Page, target: string, files: Record<string, Buffer>): Promise<void> {
  const contents = Object.entries(files).map(([name, bytes]) => ({ name, bytes: [...bytes] }));
  const dataTransfer = await page.evaluateHandle((contents) => {
    const made = new DataTransfer();
    for (const { name, bytes } of contents) made.items.add(new File([new Uint8Array(bytes)], name));
    return made;
  }, contents);
  await page.dispatchEvent(target, "drop", { dataTransfer });
}

test("the warning of full storage stays until all work is saved", async ({ lamb, page }) => {
  const long = `// ${"old ".repeat(500)}`;
  await lamb.upload("old.lsh", long);
  await lamb.upload("first.lsh", "1");
  await fillStorage(page);
  await lamb.replaceText("+(1, 2)");
  await expect(lamb.warning()).toBeVisible();
  await lamb.upload("second.lsh", "*(3, 4)");
  await expect(lamb.notice()).toBeHidden();
  await lamb.replaceText("*(5, 6)");
  await lamb.run();
  await expect(lamb.warning()).toBeVisible();
  const { work } = JSON.parse((await lamb.download("Save all work")).text);
  expect(work.map(({ content }) => content)).toEqual(["*(5, 6)", "+(1, 2)", long]);

  await lamb.deleteWork("old old");
  await expect(lamb.warning()).toBeHidden();
  await page.reload();
  await expect(lamb.editor()).toHaveText("*(5, 6)");
  expect(await lamb.stored()).toEqual(["*(5, 6)", "+(1, 2)"]);
});

test("with its storage still full, a tab that is reloaded has its work and the warning", async ({
  lamb,
  page,
}) => {
  await fillStorage(page);
  await lamb.replaceText("+(1, 2)");
  page.on("dialog", (dialog) => dialog.accept());
  await page.reload();
  await expect(lamb.editor()).toHaveText("+(1, 2)");
  await expect(lamb.warning()).toBeVisible();
});

test("a dropped file is read as Open reads it, wherever it lands", async ({ lamb, page }) => {
  const text = read("examples/savings.duck").replace("at", "año");
  await lamb.replaceText("+(1, 2)");
  await drop(page, ".cm-content", { "mine.txt": Buffer.from(`\ufeff${text}`, "utf16le") });
  await expect(page.getByLabel("Language")).toHaveValue("babyduck");
  expect(await lamb.download()).toEqual({ name: "mine.txt", text });

  await drop(page, "#terminal", {
    "wide.lsh": Buffer.from("\ufeff3 // é", "utf16le"),
    "paper.pdf": Buffer.from("%PDF-1.7"),
    "last.lsh": Buffer.from("4"),
  });
  await expect(lamb.notice()).toContainText("a PDF document");
  await expect(lamb.editor()).toHaveText("4");
  expect(await lamb.stored()).toEqual(["+(1, 2)", text, "3 // é", "4"].sort());
});

test("neither a double click nor a held key deletes", async ({ lamb, page }) => {
  await lamb.replaceText("+(1, 2)");
  await lamb.press("Examples");
  const deleter = page.getByRole("button", { name: "Delete", exact: true });
  await deleter.click({ clickCount: 3, delay: 30 });
  for (let repeat = 0; repeat < 3; repeat++) await page.keyboard.down("Enter");
  await page.keyboard.up("Enter");
  await lamb.press("Keep it");
  await expect(page.getByRole("button", { name: "Delete for good" })).toHaveCount(0);
  expect(await lamb.stored()).toEqual(["+(1, 2)"]);
});

for (const version of [1, 2]) {
  test(`work of version ${version} that is deleted while it is open does not come back`, async ({
    lamb,
    page,
    context,
    server,
  }) => {
    if (version === 1) {
      await page.evaluate((saved) => Object.assign(localStorage, saved), VERSION_1.storage);
      await page.reload();
      await lamb.choose("luyer");
    } else await lamb.write("luyer", "main { out(1); }");
    await expect(lamb.editor()).toHaveText("main { out(1); }");
    await lamb.deleteWork("out(1)");
    await lamb.expectText("");
    const next = new Playground(await context.newPage());
    for (const tab of [next, lamb]) {
      await tab.page.goto(server.url);
      await tab.ready();
      await expect(tab.editor()).not.toContainText("out(1)");
      await tab.press("Examples");
      await expect(tab.page.locator(".work li")).toHaveCount(version === 1 ? 2 : 0);
    }
  });
}

test("the marks of deleted and of open work are read", async ({ lamb, page }) => {
  await page.evaluate((saved) => {
    sessionStorage.clear();
    Object.assign(localStorage, saved);
  }, MARKS);
  await page.reload();
  await expect(lamb.editor()).toHaveText("main { out(1); }");
  await lamb.replaceText("main { out(2); }");
  await lamb.choose("lambdish");
  await lamb.press("Examples");
  await expect(page.locator(".work pre")).toHaveText([/out\(2\)/, /out\(1\)/, /out\(0\)/]);
});

test("the page asks for persistent storage once it has work to keep", async ({ lamb, page }) => {
  await page.evaluate(() => {
    window.requests = 0;
    navigator.storage.persist = async () => ++window.requests < 0;
  });
  await lamb.example("luyer", "hanoi.ly");
  expect(await page.evaluate(() => window.requests)).toBe(0);
  await lamb.editor().pressSequentially("abc");
  expect(await page.evaluate(() => window.requests)).toBe(1);
});

test("all work goes into one file, which opens whole in another browser", async ({
  lamb,
  page,
  browser,
  server,
}) => {
  await page.evaluate((saved) => {
    Object.assign(localStorage, saved);
    // Together these are larger than any source that Open takes.
    for (const id of [1, 2, 3]) {
      const content = `// ${id} \u0001"\\🐑 ${"x".repeat(1 << 20)}`;
      const draft = { mode: "luyer", name: "large.ly", content, time: id };
      localStorage.setItem(`lamb/2/work/${id}`, JSON.stringify(draft));
    }
  }, VERSION_1.storage);
  await lamb.write("lambdish", "+(1, 2) // año");
  await lamb.press("Examples");
  const backup = await lamb.download("Save all work");
  const { work } = JSON.parse(backup.text);
  expect(work).toHaveLength(7);

  const other = new Playground(await browser.newPage());
  await other.page.goto(server.url);
  await other.ready();
  await other.upload("renamed.txt", backup.text);
  await expect(other.notice()).toContainText("7 new");
  await other.upload(backup.name, backup.text);
  await expect(other.notice()).toContainText("0 new, and 7 that you already had");
  await other.page.reload();
  await other.ready();
  await other.press("Examples");
  const again = JSON.parse((await other.download("Save all work")).text).work;
  const inOrder = (drafts: object[]): string[] =>
    drafts.map((draft) => JSON.stringify(draft)).sort();
  expect(inOrder(again)).toEqual(inOrder(work));
  await other.page.close();
});

test("a file of all work in version 1 opens, and a bad one adds nothing", async ({ lamb }) => {
  const refused: [reason: string, content: string | Buffer][] = [
    ["damaged", BACKUP_1.slice(0, -20)],
    ["damaged", BACKUP_1.replace('"name": "mine.xml"', '"name": 7')],
    ["damaged", Buffer.from(BACKUP_1, "latin1")],
    ["newer version", BACKUP_1.replace('"version": 1', '"version": 2')],
  ];
  for (const [reason, content] of refused) {
    await lamb.upload("lamb-work.json", content);
    await expect(lamb.notice()).toContainText(reason);
    expect(await lamb.stored()).toEqual([]);
  }
  await lamb.upload("lamb-work.json", BACKUP_1);
  await lamb.openWork("+(1, 2)");
  expect(await lamb.download()).toEqual({ name: "año.lsh", text: "+(1, 2) // año 🐑\n" });
  await lamb.openWork("kept");
  await lamb.expectText("program kept;\n");
});
