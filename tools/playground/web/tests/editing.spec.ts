// Starting and naming programs, the keys, and how the editor and the terminal share the keyboard.

import { expect, Playground, roonie, test } from "./fixtures";

test("New starts a program of its own, which can be renamed @main", async ({ lamb, page }) => {
  for (const text of ["1", "2"]) {
    await lamb.press("New");
    await expect(lamb.editor()).toBeFocused();
    await page.keyboard.type(text);
  }
  await expect(lamb.name()).toHaveValue("program2.lsh");
  await lamb.name().press("Control+a");
  await page.keyboard.type(" <b>two \n");
  await page.reload();
  await expect(lamb.name()).toHaveValue("<b>two.lsh");
  for (const key of ["Control+a", "Delete"]) await lamb.name().press(key);
  await lamb.press("Examples");
  await expect(page.locator(".work li > :first-child")).toHaveText(["<b>two.lsh", "program.lsh"]);
});

test("five tabs on one program keep one copy of it", async ({ lamb, context, server }) => {
  await lamb.replaceText("+(1, 2)");
  const tabs = [lamb];
  while (tabs.length < 5) {
    tabs.push(new Playground(await context.newPage()));
    await tabs.at(-1).page.goto(server.url);
    await tabs.at(-1).ready();
  }
  for (const tab of tabs) {
    await expect(tab.editor()).toHaveText("+(1, 2)");
    for (const key of ["End", "x", "Backspace"]) await tab.editor().press(key);
  }
  await expect.poll(() => lamb.stored()).toEqual(["+(1, 2)"]);

  // When the browser loses the program, all the tabs that hear of it save it again at once.
  await lamb.page.evaluate(() => {
    for (const key of Object.keys(localStorage))
      if (key.startsWith("lamb/2/work/")) localStorage.removeItem(key);
  });
  for (const tab of tabs) await expect.poll(() => tab.stored()).toEqual(["+(1, 2)"]);
});

test("a program that asks for input leaves the keyboard to one who is typing", async ({
  lamb,
  page,
}) => {
  const text = roonie("var int n;\nread(n);\nread(n);\nprint(n);");
  await lamb.write("roonie", text);
  await lamb.press("Run");
  await expect(lamb.status()).toContainText("Waiting for input");
  await page.keyboard.type("1");
  // The user is in the editor before the program asks again.
  await page.evaluate(() =>
    addEventListener(
      "keydown",
      () => queueMicrotask(() => document.querySelector(".cm-content").focus()),
      { once: true, capture: true },
    ),
  );
  await page.keyboard.press("Enter");
  await expect.poll(() => page.evaluate(() => window.heard.length)).toBe(2);
  await page.keyboard.type("// more");
  await expect(lamb.editor()).toContainText("// more");
  await page.locator("#terminal").click();
  await page.keyboard.type("7\n");
  await expect.poll(lamb.transcript).toBe("1\n7\n7");
});

test("an error keeps its caret and its calls, however narrow the terminal @main", async ({
  lamb,
  page,
}) => {
  const line = "func big :: [num] xs => bool (and(!(empty(xs)), >(head(xs), 9)))";
  await lamb.write("lambdish", `${line}\nbig([num])`);
  for (const width of [1280, 360]) {
    await page.setViewportSize({ width, height: 800 });
    await lamb.run();
    const lines = (await lamb.transcript()).split("\n");
    const carets = lines.findIndex((each) => each.includes("^^^^"));
    expect(lines[carets - 1]?.slice(lines[carets].indexOf("^"))).toMatch(/^head\(/);
    expect(lines.at(-2)).toMatch(/^ +big\(\[\]\) +called on line 2$/);
  }
});

test("pasted lines are drawn together, and not in many turns each", async ({ lamb, page }) => {
  const body = "var int n, sum;\nn = 1;\nwhile (n > 0) { read(n); sum = sum + n; }\nprint(sum);";
  await lamb.write("roonie", roonie(body));
  await lamb.press("Run");
  await expect(lamb.status()).toContainText("Waiting for input");
  // The terminal waits for a timer with no delay before each piece that it draws.
  await page.evaluate(() => {
    const original = window.setTimeout;
    window.turns = 0;
    window.setTimeout = (work, delay) => ((window.turns += !delay), original(work, delay));
  });
  await lamb.paste(`${"1\n".repeat(300)}0\n`);
  await expect(lamb.screen()).toContainText("300");
  expect(await lamb.transcript()).toBe(`${"1\n".repeat(300)}0\n300`);
  expect(await page.evaluate(() => window.turns)).toBeLessThan(330);
});

test("Ctrl-S saves with Caps Lock on", async ({ lamb, page }) => {
  const saved = page.waitForEvent("download");
  await lamb.editor().dispatchEvent("keydown", { key: "S", ctrlKey: true, bubbles: true });
  expect((await saved).suggestedFilename()).toBe("fibonacci.lsh");
});

test("a bracket in a comment does not count for the indent", async ({ lamb, page }) => {
  const cases = [
    ["luyer", "main { # a (", "main { # a (\n  x # :)\n  y"],
    ["babyduck", "main { ** ) **", "main { ** ) **\n  x # :)\n  y"],
  ];
  for (const [language, start, whole] of cases) {
    await lamb.write(language, start);
    await page.keyboard.type("\nx # :)\ny");
    await lamb.expectText(whole);
  }
  await lamb.write("lambdish", "(# => num (1))");
  await page.keyboard.type("\n(# => num (\nx");
  await lamb.expectText("(# => num (1))\n(# => num (\n  x");
});

test("the back end is kept across a reload @serve", async ({ lamb, page }) => {
  await page.getByLabel("Back end").selectOption("interp");
  await page.reload();
  await lamb.ready();
  await expect(page.getByLabel("Back end")).toHaveValue("interp");
  expect(await page.evaluate(() => localStorage["lamb/2/backend"])).toBe('"interp"');
});

test("Ctrl-Enter does nothing behind a dialog", async ({ lamb, page }) => {
  await lamb.press("Examples");
  await page.keyboard.press("Control+Enter");
  expect(await lamb.status().textContent()).toBe("Ready");
});

test("a link opens with the punctuation of a sentence after it", async ({ lamb, page }) => {
  await lamb.replaceText("+(1, 2)");
  await lamb.press("Link");
  const link = await page.getByRole("textbox", { name: "Link" }).inputValue();
  await lamb.press("Close");
  for (const ending of [".", ")", ").", "%29,"]) {
    await lamb.replaceText("0");
    await page.goto(link + ending);
    await expect(lamb.editor()).toHaveText("+(1, 2)");
  }
});

test("an error has the program's own name, and no advice about a lamb.toml", async ({ lamb }) => {
  await lamb.write("babyduck", "program p; main { print(1); }");
  await lamb.name().fill("lab.ly");
  await lamb.run();
  await expect(lamb.name()).toHaveValue("lab.ly.duck");
  expect(await lamb.transcript()).toMatch(/--> lab\.ly\.duck:1:[^]*finish the program/);
  await expect(lamb.page.locator("main")).not.toContainText("lamb.toml");
});
