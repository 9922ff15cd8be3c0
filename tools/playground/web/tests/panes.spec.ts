// The text editor, and the panes that show the stages of the compiler.

import { expect, roonie, test } from "./fixtures";

const LOOP = roonie("var int i;\nwhile (i < 3) {\n  i = i + 1;\n}\nprint(i);");

test("the editor colours and underlines the right characters while typing @main", async ({
  lamb,
  page,
}) => {
  await lamb.write("roonie", roonie('// 🐑 ñ\nprint("é🐑", missing, 12);'));
  await expect(page.locator(".token-comment")).toHaveText("// 🐑 ñ");
  await expect(page.locator(".token-string")).toHaveText('"é🐑"');
  await expect(page.locator(".token-number")).toHaveText("12");
  await expect(page.locator(".cm-lintRange-error")).toHaveText("missing");
  await page.locator("#problems button").click();
  await page.keyboard.press("Control+Delete");
  await page.keyboard.type("True");
  await expect(page.locator(".cm-lintRange-error, #problems li")).toHaveCount(0);
});

test("each pane shows its stage, and follows the text @main", async ({ lamb, page, hasJit }) => {
  const pane = page.getByRole("tabpanel");
  await lamb.write("roonie", LOOP);
  const stages = {
    Tokens: /4:1\s+keyword\s+while/,
    Tree: /binary </,
    Symbols: /i\s+int\s+local/,
    Quadruples: /gotof/,
    Directory: /main/,
    SSA: /write/,
    "Cranelift IR": hasJit ? /block0/ : /the JIT needs lamb serve/,
    Assembly: hasJit ? /\bret\b/ : /the JIT needs lamb serve/,
  };
  for (const [tab, content] of Object.entries(stages)) {
    await lamb.tab(tab);
    await expect(pane).toContainText(content);
  }
  await lamb.tab("Flow graph");
  await expect(pane.locator(".node")).toHaveText([/gotof/, /goto /, /write/]);
  await expect(pane.locator(".edge")).toHaveCount(3);
  await expect(pane.locator(".edge.true, .edge.false")).toHaveCount(2);
  await lamb.write("roonie", "program");
  await expect(pane).toHaveText("This appears once the program has no errors.");
});

test("a source line lights its quadruples, and a quadruple its line", async ({ lamb, page }) => {
  await lamb.write("roonie", LOOP);
  await lamb.tab("Quadruples");
  await page.locator(".cm-line", { hasText: "i = i + 1" }).hover();
  await expect(page.locator("#quads .lit")).toHaveText([/\+\s+i\s+1.*line 5/, /=.*line 5/]);
  await page.getByRole("option", { name: /write/ }).hover();
  await expect(page.locator(".cm-line.lit")).toHaveText("print(i);");
});

for (const tab of ["SSA", "Assembly @serve"]) {
  test(`a source line lights its lines, and they light it, in ${tab}`, async ({ lamb, page }) => {
    await lamb.write("roonie", roonie("var float x;\nread(x);\nx = x * x;\nprint(x);"));
    await lamb.tab(tab.split(" ")[0]);
    await expect(page.getByRole("listbox")).toContainText("mul");
    await page.locator(".cm-line", { hasText: "x * x" }).hover();
    const lit = page.getByRole("listbox").locator(".lit");
    await expect(lit.filter({ hasText: "mul" })).toHaveCount(1);
    await expect(lit.filter({ hasNotText: "line 5" })).toHaveCount(0);
    await page
      .getByRole("option", { name: /line 6$/ })
      .first()
      .hover();
    await expect(page.locator(".cm-line.lit")).toHaveText("print(x);");
  });
}

test("the SSA is shown after the pass that is chosen", async ({ lamb, page }) => {
  await lamb.write("roonie", roonie("print(6 * 7);"));
  await lamb.tab("SSA");
  await expect(page.getByRole("listbox")).toContainText("42");
  await page.getByLabel("After").selectOption("build");
  await expect(page.getByRole("listbox")).toContainText("checked.mul 6, 7");
});

test("the panes can be resized, by dragging and by the keys", async ({ lamb, page }) => {
  const box = () => page.locator("#results").boundingBox();
  await page.getByRole("separator", { name: "Width of the panes" }).hover();
  await page.mouse.down();
  await page.mouse.move(400, 400);
  await page.mouse.up();
  expect(Math.abs((await box()).x - 400)).toBeLessThan(15);

  await lamb.choose("blocks");
  const before = await box();
  await page.getByRole("separator", { name: "Height of the panes" }).press("ArrowDown");
  expect((await box()).y).toBeGreaterThan(before.y + 20);
});

test("the editor indents, and toggles comments", async ({ lamb, page }) => {
  await lamb.write("roonie", "main {");
  await page.keyboard.type('\nif (True) { // {\nprint("(");\n}\n}');
  await lamb.expectText('main {\n  if (True) { // {\n    print("(");\n  }\n}');
  await lamb.replaceText("a\nb");
  for (const key of ["Control+a", "Tab", "Control+/"]) await page.keyboard.press(key);
  await lamb.expectText("  // a\n  // b");
  for (const key of ["Control+/", "Shift+Tab"]) await lamb.editor().press(key);
  await lamb.expectText("a\nb");
});

test("no message shows a backtick, and on a phone none breaks inside a word", async ({
  lamb,
  page,
}) => {
  await lamb.write("roonie", roonie("var int counter;\ncountr = counter + True;"));
  for (const width of [1366, 360]) {
    await page.setViewportSize({ width, height: 740 });
    await expect(page.locator("#problems code").first()).toHaveText("countr");
    await lamb.run();
    await expect(lamb.screen()).toContainText("‘counter’");
    expect(await page.locator("main").innerText()).not.toContain("`");
    const words = (await lamb.transcript()).split(/\s+/);
    const rows = await lamb.screen().locator("> div").allInnerTexts();
    expect(words).toEqual(expect.arrayContaining(rows.flatMap((row) => row.match(/\S+/g) ?? [])));
  }
});

test("the tour leads through the panes, and to each language's reference", async ({
  lamb,
  page,
}) => {
  await lamb.write("babyduck", "// mine");
  await lamb.press("Tour");
  await expect(lamb.editor()).toContainText("program squares");
  const stops = ["Tokens", "Tree", "Symbols", "Quadruples", "Flow graph", "SSA", "SSA", "Assembly"];
  for (const [index, tab] of stops.entries()) {
    await lamb.press("Next");
    await expect(page.getByRole("tab", { selected: true })).toHaveText(tab);
    if (tab !== "SSA") continue;
    await expect(page.getByRole("listbox")).toContainText(index === 5 ? "checked.mul" : "= mul");
  }
  for (const language of ["Lambdish", "Luyer", "BabyDuck", "Open Roonie", "Japtor"]) {
    await page.getByRole("link", { name: language }).click();
    await expect(page.getByRole("dialog", { name: language })).toContainText("Grammar");
    await lamb.press("Close");
  }
  await lamb.openWork("// mine");
  await expect(lamb.editor()).toHaveText("// mine");
});

test("the classic listing has addresses or names, and says when a program does not fit", async ({
  lamb,
  page,
}) => {
  await lamb.write("roonie", LOOP);
  await lamb.tab("Quadruples");
  const menu = page.getByLabel("Listing");
  await menu.focus();
  await menu.selectOption("classic");
  await expect(page.locator("#quads")).toContainText(/goSub\s+\[\s+19\s+None\s+None\s+2 \]/);
  await expect(menu).toBeFocused();
  await menu.selectOption("classic --names");
  await expect(page.locator("#quads")).toContainText("(goSub, _, _, 2)");
  await page.locator(".cm-line", { hasText: "i = i + 1" }).hover();
  await expect(page.locator("#quads .lit")).toHaveText([/\(\+, i, 1, t2\)/, /\(=, t2, _, i\)/]);
  await lamb.write("roonie", "program p; var int cells[1001]; main { }");
  await expect(page.locator("#quads")).toContainText("too many global ints");
  await menu.selectOption("quads");
  await expect(page.locator("#quads")).toContainText("call");
});

test("Tab reaches every control, and the keys work the tabs and the quadruples", async ({
  lamb,
  page,
}) => {
  const controls =
    "mode,examples,open,save,share,tour,reference,run,stop,backend,compare,step,name,new,Program text,columns,output-tab,Terminal input";
  const reached = [];
  while (reached.length < controls.split(",").length) {
    // In the editor Tab indents, unless Escape comes first.
    if (reached.at(-1) === "Program text") await page.keyboard.press("Escape");
    await page.keyboard.press("Tab");
    reached.push(
      await page.evaluate(() => document.activeElement.id || document.activeElement.ariaLabel),
    );
  }
  expect(reached.join()).toBe(controls);
  await page.keyboard.press("Control+Enter");
  await expect(lamb.status()).toContainText("Finished");
  for (const key of ["Shift+Tab", ...Array(5).fill("ArrowRight")]) await page.keyboard.press(key);
  await expect(page.getByRole("listbox")).toBeVisible();
  for (const key of ["Tab", "Home"]) await page.keyboard.press(key);
  await expect(page.locator(".cm-line.lit")).toHaveCount(1);
});

test("nothing sticks out of a phone's screen", async ({ lamb, page }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  for (const mode of ["lambdish", "blocks"]) {
    await lamb.choose(mode);
    await lamb.run("", "Step through");
    await expect(page.locator("[aria-current=step]")).toBeInViewport();
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  }
});

test("a warning is marked, and does not keep a Spanish program from running", async ({
  lamb,
  page,
}) => {
  await lamb.write("babyduck", "programa p; vars n : entero; inicio escribe(6 * 7); fin");
  await expect(page.locator(".token-keyword").first()).toHaveText("programa");
  await expect(page.locator(".cm-lintRange-warning")).toHaveText("n");
  await expect(page.locator("#problems .warning")).toContainText("n is never used");
  await page.locator("#run").click();
  await expect(page.locator("#output")).toContainText("42");
});
