import { expect, roonie, test } from "./fixtures";

const LOOP = roonie("var int i;\nwhile (i < 3) {\n  i = i + 1;\n}\nprint(i);");

test("the editor colours and underlines the right characters while typing", async ({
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

test("each pane shows its stage, and follows the text", async ({ lamb, page }) => {
  const pane = page.getByRole("tabpanel");
  await lamb.write("roonie", LOOP);
  const stages = {
    Symbols: /i\s+int\s+local/,
    Quadruples: /gotof/,
    "Cranelift IR": /block0/,
    Assembly: /\bret\b/,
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

test("the stepper goes forward and back, with the line, calls, variables and output", async ({
  lamb,
  page,
}) => {
  const program = `program test;
var int cells[2];
function int twice(int n) {
  cells[1] = n;
  return n * 2;
}
main {
  var int given;
  print("ñ");
  read(given);
  given = twice(given);
  print(given);
}`;
  const state = () =>
    page
      .locator("#step-count, #step-line, #step-calls, #step-output, [aria-current]")
      .allInnerTexts();
  await lamb.write("roonie", program);
  await lamb.run("21\n", "Step through");
  await expect(page.locator("#step-count")).toHaveText(/^Step 1 of/);
  await expect(page.locator("#stepper")).toContainText("records at most 10,000 steps");

  const states = [await state()];
  while (!states.at(-1)[1].includes("return n * 2")) {
    await lamb.press("Forward");
    states.push(await state());
  }
  await expect(page.locator(".cm-line.lit")).toHaveText("return n * 2;");
  await expect(page.locator(".frame")).toHaveText([
    /^twice, line 5n = 21$/,
    /^main, line 11given = 21$/,
    /^entry/,
    /^globalscells = \[0, 21\]$/,
  ]);
  await expect(page.locator("#step-output")).toHaveText("ñ");
  for (const earlier of states.toReversed().slice(1)) {
    await lamb.press("Back");
    expect(await state()).toEqual(earlier);
  }
  await expect(page.locator("#step-output")).toBeEmpty();

  const slider = page.getByRole("slider", { name: "Step" });
  await slider.fill(String(Number(await slider.getAttribute("max")) - 2));
  await expect(page.locator(".frame").first()).toHaveText("main, line 13given = 42");
  await slider.press("End");
  await expect(page.locator("#step-line")).toHaveText("The program has finished.");
  await expect(page.locator("#step-output")).toHaveText("ñ42");

  await lamb.write("roonie", LOOP);
  await expect(slider).toBeHidden();
});

test("the stepper states its bound, and a tail call takes its caller's place", async ({
  lamb,
  page,
}) => {
  await lamb.write("lambdish", "func spin :: num n => num (spin(+(n, 1)))\n+(spin(0), 1)");
  await lamb.run("", "Step through");
  await page.keyboard.press("End");
  await expect(page.locator("#step-count")).toHaveText("Step 10,000 of 10,000");
  await expect(page.locator("#stepper")).toContainText("the recording stops after 10,000 steps");
  await expect(page.locator(".frame")).toHaveText([/^spin, line 1n = 2499/, /^entry/]);
});

test("the stepper keeps the current quadruple and line in view", async ({ lamb, page }) => {
  await lamb.write("roonie", roonie("print(1);\n".repeat(600)));
  await lamb.run("", "Step through");
  for (const step of ["300", "590", "5"]) {
    await page.getByRole("slider").fill(step);
    await expect(page.locator("[aria-current=step]")).toBeInViewport();
    await expect(page.locator(".cm-line.lit")).toBeInViewport();
  }
});

test("Tab reaches every control, and the keys work the tabs and the quadruples", async ({
  lamb,
  page,
}) => {
  const reached = [];
  for (let presses = 0; presses < 13; presses++) {
    await page.keyboard.press("Tab");
    reached.push(
      await page.evaluate(() => document.activeElement.id || document.activeElement.ariaLabel),
    );
  }
  expect(reached.join()).toBe(
    "mode,examples,open,save,share,run,stop,backend,compare,step,Program text,output-tab,Terminal input",
  );
  await page.keyboard.press("Control+Enter");
  await expect(lamb.status()).toContainText("Finished");
  for (const key of ["Shift+Tab", "ArrowRight", "ArrowRight", "ArrowRight"])
    await page.keyboard.press(key);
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
  await expect(page.locator("#problems .warning")).toContainText("`n` is never used");
  await page.locator("#run").click();
  await expect(page.locator("#output")).toContainText("42");
});
