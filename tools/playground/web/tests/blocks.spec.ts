// The block editor, and its XML files.

import { existsSync } from "node:fs";
import { expect, read, runOnLamb, test } from "./fixtures";
import { inProject } from "./hosts";
import { block, chain, field, name, next, number, print, program, value, xml } from "./xml";

for (const workspace of ["grouping", "hailstones", "pascal_triangle"]) {
  test(`${workspace} is imported, translated, run, exported and imported again`, async ({
    lamb,
  }) => {
    const path = `tests/conformance/roonie-blocks/${workspace}`;
    const original = read(`${path}.xml`);
    const text = read(`${path}.roonie`);
    await lamb.upload(`${path}.xml`, original);
    await lamb.expectText(text);
    const input = existsSync(inProject(`${path}.in`)) ? read(`${path}.in`) : "";
    expect(await lamb.run(input)).toBe(read(`${path}.out`));

    const exported = await lamb.download();
    expect(exported.name).toBe(`${workspace}.xml`);
    expect(exported.text.trimEnd()).toBe(original.trimEnd());
    await lamb.example("blocks", "Empty");
    await lamb.expectText("");
    await lamb.upload(exported.name, exported.text);
    await lamb.expectText(text);
    expect(await lamb.download()).toEqual(exported);

    await lamb.page.reload();
    await expect(lamb.page.locator("#blocks")).toBeVisible();
    await lamb.expectText(text);
  });
}

test("the toolbox has the 35 blocks in groups, each of its own colour", async ({ lamb, page }) => {
  const sizes = { Program: 2, Logic: 4, Loops: 1, Math: 3, Text: 4, Variables: 11, Functions: 10 };
  await lamb.choose("blocks");
  await expect(page.locator(".blocklyToolboxCategory")).toHaveText(Object.keys(sizes));
  for (const [group, size] of Object.entries(sizes)) {
    await page.locator(".blocklyToolboxCategory", { hasText: group }).click();
    await expect(
      page.locator(".blocklyToolboxFlyout .blocklyBlockCanvas > .blocklyBlock"),
    ).toHaveCount(size);
  }
  const colours = await page
    .locator(".blocklyToolboxCategory")
    .evaluateAll((rows) => rows.map((row) => row.style.borderLeftColor));
  expect(new Set(colours).size).toBe(7);
});

test("dragging and typing change the text at once, and are kept", async ({ lamb, page }) => {
  await lamb.example("blocks", "Empty");
  await page.locator(".blocklyToolboxCategory", { hasText: "Math" }).click();
  const { x, y } = await page.locator(".blocklyToolboxFlyout .math_random").boundingBox();
  await page.mouse.move(x + 20, y + 12);
  await page.mouse.down();
  await page.mouse.move(x + 200, y + 12, { steps: 5 });
  await page.mouse.up();
  await expect(lamb.editor()).toHaveText("random(1, 1);");
  // The list of problems moves the zoom buttons and widens the block, so the click waits for it.
  await expect(page.locator(".faulty")).toHaveClass(/\bmath_random\b/);
  await page.locator(".blocklySvg .math_number .blocklyField").last().click();
  await page.keyboard.type("6");
  await expect(lamb.editor()).toHaveText("random(1, 6);");
  await page.reload();
  await expect(lamb.editor()).toHaveText("random(1, 6);");
  await lamb.press("Edit as text");
  await expect(page.getByLabel("Language")).toHaveValue("roonie");
  expect(await lamb.download()).toEqual({ name: "program.roonie", text: "random(1, 6);\n" });
});

test("a number block keeps the number that is typed, and refuses what is none", async ({
  lamb,
  page,
}) => {
  const type = async (text: string): Promise<void> => {
    await page.locator(".blocklySvg .math_number .blocklyField").click();
    await page.keyboard.press("Backspace");
    await page.keyboard.type(`${text}\n`);
  };
  await lamb.upload("a.xml", program(print(number(7))));
  for (const text of ["2,5", "1,000", "0x10", "1 2", "Infinity", ""]) {
    await type(text);
    await expect(lamb.notice()).toContainText(`“${text}” is not a number, so the block keeps 7`);
    await expect(lamb.editor()).toContainText("print(7);");
  }
  const printed = {
    "9007199254740993": "9007199254740993",
    "2.0": "2.0",
    "-.50": "-0.5",
    "1e3": "1000",
  };
  for (const [text, output] of Object.entries(printed)) {
    await type(text);
    await page.reload();
    await expect(lamb.editor()).toContainText(`print(${output});`);
    expect(await lamb.run()).toBe(output);
  }
});

test("control characters that are typed into blocks keep their meaning when saved", async ({
  lamb,
  page,
}) => {
  for (const type of ["text", "var_char"]) {
    await lamb.upload("a.xml", program(print(block(type))));
    await page.locator(`.blocklySvg .${type} .blocklyEditableField`).click();
    await page.keyboard.insertText("a\u0001\\\u001b1\uffff");
    await page.keyboard.press("Enter");
    await lamb.upload("again.xml", (await lamb.download()).text);
    const { text } = await lamb.download("Save text");
    expect(runOnLamb(text)).toBe("a\u0001\\\u001b1\uffff");
  }
});

test("an error is marked on the block that caused it", async ({ lamb, page }) => {
  const compare = block("logic_compare", value("A", number(1)));
  const divide = block(
    "math_arithmetic",
    field("OP", "DIVIDE") + value("A", number(1)) + value("B", number(0)),
  );
  const faulty = page.locator(".faulty");
  await lamb.upload("a.xml", program(print(number(1), next(print(name("missing"))))));
  await expect(faulty).toHaveClass(/\bvariable_single_name\b/);
  await expect(faulty.locator(".blocklyWarningIcon")).toBeVisible();
  await lamb.upload("b.xml", program(block("controls_if", value("IF0", compare))));
  await expect(faulty).toHaveClass(/\blogic_compare\b/);
  await lamb.upload("c.xml", program(print(divide)));
  await expect(lamb.editor()).toContainText("print(1 / 0);");
  await expect(faulty).toHaveCount(0);
  await lamb.run();
  await expect(faulty).toHaveClass(/\bmath_arithmetic\b/);
});

test("translation keeps to its rules at the edges", async ({ lamb }) => {
  const comment = (text) => `<comment>${text}</comment>`;
  const cases = [
    [
      xml(number("2.0"), number("1e21", 'y="50"'), number("-1.5e-7", 'y="99"')),
      "2;\n\n1000000000000000000000;\n\n-0.00000015;\n",
    ],
    [
      xml(block("return_void", "", 'x="400" y="10"'), block("main", "", 'x="0" y="30"')),
      "main {\n}\n\nreturn;\n",
    ],
    [
      xml(print(block("text", field("TEXT", " a ") + comment("two\nthree")), comment("one"))),
      '// one\n// two\n// three\nprint(" a ");\n',
    ],
    [xml(block("math_arithmetic", value("A", number(5, 'disabled="true"')))), " + ;\n"],
    [xml(block("math_arithmetic", field("OP", "MINUS") + value("B", number(5)))), "? - 5;\n"],
    [
      xml(
        block(
          "math_arithmetic",
          field("OP", "DIVIDE") + value("A", name("a*b")) + value("B", name("b*c")),
        ),
      ),
      "a*b / (b*c);\n",
    ],
    [
      xml(number("9007199254740993"), number("-Infinity", 'y="50"'), number("", 'y="99"')),
      "9007199254740993;\n\n-Infinity;\n\n0;\n",
    ],
    [
      xml(block("variable_array_two", field("NAME", "") + field("OTHER", "1") + "<data/>")),
      "var int  [5, 5];\n",
    ],
    [`<b:xml xmlns:b="urn:any"><b:block type="function_call_ret"/></b:xml>`, "default();\n"],
    [
      xml(print(block("text", field("TEXT", String.raw`a", x, "b \" \n \\" ` + "\\")))),
      String.raw`print("a\", x, \"b \" \n \\\" \\");` + "\n",
    ],
    [xml(block("controls_if", '<mutation elseif="1"/>')), "if () {\n}\nelse if () {\n}\n"],
  ];
  for (const [workspace, text] of cases) {
    await lamb.upload("case.xml", workspace);
    await lamb.expectText(text);
    await lamb.upload("again.xml", (await lamb.download()).text);
    await lamb.expectText(text);
  }
});

test("a bad file is refused with its reason, and leaves the workspace as it was @main", async ({
  lamb,
}) => {
  const refused = {
    "not well-formed": "<xml><block></xml>",
    "its root is <html>": "<html/>",
    "type “lists_create_with”": xml(block("main"), block("lists_create_with")),
    "type “constructor”": xml(block("constructor")),
    "is “UNTIL”, but its menu has only WHILE": xml(
      block("controls_whileUntil", field("MODE", "UNTIL")),
    ),
    "which is no number": xml(number("ten")),
    "a text block is joined": xml(block("math_arithmetic", value("A", block("text")))),
    "over 1000 blocks long": xml(chain(1001)),
    "over 1000 branches": xml(block("controls_if", '<mutation elseif="99999999"/>')),
  };
  await lamb.choose("blocks");
  const before = await lamb.download();
  for (const [reason, content] of Object.entries(refused)) {
    await lamb.upload("bad.xml", content);
    await expect(lamb.notice()).toContainText(reason);
    expect(await lamb.download()).toEqual(before);
  }
});

test("the longest stack that opens is also saved and kept", async ({ lamb, page }) => {
  await lamb.upload("long.xml", xml(chain(1000)));
  await expect(lamb.editor()).toContainText("print();");
  await lamb.expectText("print();\n".repeat(1000));
  expect((await lamb.download()).text.match(/<block /g)).toHaveLength(1000);
  await page.reload();
  await expect(lamb.editor()).toContainText("print();");
});

test("blocks from a file go below those that are there", async ({ lamb, page }) => {
  await lamb.upload("a.xml", xml(block("program", "", 'id="same"')));
  await lamb.expectText("program id;\n");
  await lamb.upload("b.xml", xml(block("main", "", 'id="same"')), "Add from a file");
  await lamb.expectText("program id;\n\nmain {\n}\n");
  const [old, added] = await Promise.all(
    ["program", "main"].map((type) => page.locator(`.blocklySvg .${type}`).boundingBox()),
  );
  expect(added.y).toBeGreaterThan(old.y + old.height);
});

test("unfinished blocks are told what they lack", async ({ lamb, page }) => {
  const cases = [
    ["empty socket", "controls_if", program(block("controls_if"))],
    [
      "empty socket",
      "math_arithmetic",
      program(print(block("math_arithmetic", value("A", number(1))))),
    ],
    [
      "empty socket",
      "math_arithmetic",
      program(print(block("math_arithmetic", field("OP", "MINUS") + value("B", number(1))))),
    ],
    ["empty field", "variable_single_name", program(print(name("")))],
    ["loose", "math_number", program("").replace("</xml>", `${number(5, 'y="300"')}</xml>`)],
  ];
  for (const [message, type, workspace] of cases) {
    await lamb.upload("a.xml", workspace);
    await expect(page.locator("#problems li")).toHaveText([new RegExp(`this block .*${message}`)]);
    await expect(page.locator(".faulty")).toHaveClass(new RegExp(`\\b${type}\\b`));
    await lamb.run();
    expect(await lamb.transcript()).toMatch(new RegExp(`^error: this block .*${message}`));
  }
});

test("the stepper scrolls to its block, and keeps its run when a stack moves", async ({
  lamb,
  page,
}) => {
  const prints = (length) => (length ? print(number(length), next(prints(length - 1))) : "");
  await lamb.upload("long.xml", program(prints(60)));
  await lamb.run("", "Step through");
  const before = await lamb.download();
  const { x, y } = await page.locator(".blocklySvg .program").boundingBox();
  await page.mouse.move(x + 15, y + 12);
  await page.mouse.down();
  await page.mouse.move(x + 90, y + 60, { steps: 5 });
  await page.mouse.up();
  expect(await lamb.download()).not.toEqual(before);

  const lit = page.locator(".blocklyHighlighted > .blocklyPath");
  for (const step of ["55", "3"]) {
    await page.getByRole("slider").fill(step);
    const view = await page.locator("#workspace").boundingBox();
    const block = await lit.boundingBox();
    expect(block.y).toBeGreaterThan(view.y);
    expect(block.y + block.height).toBeLessThan(view.y + view.height);
  }
});

test("the examples in blocks run @main", async ({ lamb }) => {
  await lamb.choose("blocks");
  expect(await lamb.run()).toBe("5\n4\n3\n2\n1\nLift-off!\n");
  await lamb.example("blocks", "powers.xml");
  await expect(lamb.editor()).toContainText("program powers");
  expect(await lamb.run("10\n")).toBe("Type a whole number: 2 to that power is 1024\n");
});
