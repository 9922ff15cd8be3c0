// Building a program from blocks, and what the page says of those that are in the wrong place.

import { expect, read, test } from "./fixtures";
import { block, field, name, next, number, print, program, value, xml } from "./xml";

const FUNCTION = "function_statement_no_params";
const at = (x, y) => `x="${x}" y="${y}"`;
const whole = block("program", next(block("main")), at(0, 200));
const declare = (inside, place) => block("variable_single", value("NAME", inside), place);

/** Waits for the one problem, and checks that its block's bubble says the same. */
async function expectAdvice(page, type, message, help) {
  await expect(page.locator("#problems li")).toHaveText([new RegExp(`${message}.*${help}`)]);
  await expect(page.locator(".faulty")).toHaveClass(new RegExp(`\\b${type}\\b`));
  await page.locator("#problems button").click();
  await page.locator(".faulty > .blocklyWarningIcon").click();
  const bubble = await page.locator(".blocklyTextBubble").textContent();
  expect(bubble.replace(/[‘’]/g, "").replace(/\s/g, " ")).toMatch(new RegExp(help));
}

test("a function or a variable outside the program is told where to go", async ({ lamb, page }) => {
  const between = "attach it between the program block and main";
  const cases = [
    [FUNCTION, "comes after main", xml(whole, block(FUNCTION, "", at(300, 200)))],
    [FUNCTION, "comes before the program", xml(whole, block(FUNCTION, "", at(0, 0)))],
    ["variable_single", "comes after main", xml(whole, declare(name("n"), at(0, 400)))],
    [FUNCTION, "cannot be inside another block", program(block(FUNCTION))],
  ];
  for (const [type, message, workspace] of cases) {
    await lamb.upload("a.xml", workspace);
    await expectAdvice(page, type, message, between);
  }
  await lamb.upload("a.xml", xml(whole));
  await lamb.upload("b.xml", xml(block(FUNCTION)), "Add from a file");
  await expectAdvice(page, FUNCTION, "comes after main", between);
});

test("what is no name, where a name belongs, is told what to be", async ({ lamb, page }) => {
  const set = (text) => block("variable_single_set", field("VAR", text) + value("NAME", number(1)));
  const cases = [
    ["variable_single_name", "cannot have a space", "type my_sum", declare(name("my sum"))],
    ["variable_single_name", "cannot have a space", "type my_sum", print(name("my sum"))],
    ["variable_single_set", "cannot have a space", "type my_sum", set("my sum")],
    ["variable_single_set", "cannot start with a digit", "type a word", set("5")],
    ["math_number", "name belongs here", "plug in a name block", declare(number(5))],
    ["variable_single_set", "cannot read what this block holds", "own words", set("if")],
    ["variable_single_name", "cannot read", "group Text", print(name("Hi!"))],
    ["text", "cannot read", "for a backslash", print(block("text", field("TEXT", "C:\\users")))],
    ["function_param", "fits only a function", "use a name block", print(block("function_param"))],
  ];
  for (const [type, message, help, body] of cases) {
    await lamb.upload("a.xml", program(body));
    await expectAdvice(page, type, message, help);
  }
});

test("sound blocks get no advice beside another mistake", async ({ lamb, page }) => {
  for (const example of ["pascal.roonie", "guess.roonie"]) {
    const text = read(`examples/${example}`).replace(/}\s*$/, "print(missing); }");
    await lamb.upload(example, text);
    await lamb.press("Edit as blocks");
    await expect(page.locator(".faulty")).toHaveCount(1);
    await expect(page.locator("#problems li")).toHaveText([/missing is not declared/]);
  }
});

test("a comment that ends a body stays in it as blocks", async ({ lamb }) => {
  const start = "program p;\nmain {\n  while (False) {\n";
  await lamb.write("roonie", `${start}    print(1);\n    // last\n  }\n  print(2);\n}\n`);
  await lamb.press("Edit as blocks");
  await lamb.settle();
  await lamb.expectText(`${start}    // last\n    print(1);\n  }\n  print(2);\n}\n`);
});

test("stacks with no position lie apart, in their order", async ({ lamb, page }) => {
  const stacks = xml(block("program"), block(FUNCTION), block("main"));
  for (const button of ["Open", "Add from a file"]) {
    await lamb.example("blocks", "Empty");
    await lamb.upload("a.xml", stacks, button);
    await lamb.expectText("program id;\n\nfunction int name() {\n}\n\nmain {\n}\n");
    const boxes = await Promise.all(
      ["program", FUNCTION, "main"].map((it) => page.locator(`.blocklySvg .${it}`).boundingBox()),
    );
    for (const [above, { y }] of boxes.slice(1).entries())
      expect(y).toBeGreaterThan(boxes[above].y + boxes[above].height);
  }
});

test("a Roonie file is added as blocks, and another language is refused", async ({ lamb }) => {
  await lamb.example("blocks", "Empty");
  await lamb.upload("a.ly", "main { out(1); }", "Add from a file");
  await expect(lamb.notice()).toHaveText(/^a.ly holds neither blocks nor Roonie/);
  await lamb.upload("a.roonie", "program p; main { print(7); }", "Add from a file");
  expect(await lamb.run()).toBe("7");
  await lamb.upload("f.roonie", "function void f() {}", "Add from a file");
  await expect(lamb.editor()).toContainText("}function void f() {}");
});

test("a block is dragged from the toolbox into its place @main", async ({ lamb, page }) => {
  const corner = async (selector, right, down) => {
    const { x, y } = await page.locator(selector).first().boundingBox();
    return { x: x + right, y: y + down };
  };
  await lamb.upload("a.xml", program(""));
  await page.evaluate(() => scrollTo(0, 0));
  await lamb.hit(page.locator(".blocklyToolboxCategory", { hasText: "Text" }));
  const start = await corner(".blocklyToolboxFlyout .text_print", 15, 10);
  await lamb.drag(start, { x: start.x + 120, y: start.y });
  await expect(lamb.editor()).toContainText("}print();", { useInnerText: false });
  await expect(page.locator("#problems")).toContainText("this block is loose");
  await lamb.drag(
    await corner(".blocklySvg .text_print > .blocklyPath", 45, 12),
    await corner(".blocklySvg .main", 64, 36),
  );
  await lamb.expectText("program id;\nmain {\n  print();\n}\n");
});
