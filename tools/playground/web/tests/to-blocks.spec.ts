// Text that turns back into blocks.

import { existsSync } from "node:fs";
import { expect, read, roonie, runOnLamb, test } from "./fixtures";
import { filesUnder, inProject } from "./hosts";

async function toBlocks(lamb) {
  await lamb.press("Edit as blocks");
  await lamb.settle();
}

test("every workspace, turned to text and back, gives the same text", async ({ lamb, page }) => {
  const workspaces = filesUnder(["examples", "tests/conformance"], /\.xml$/);
  expect(workspaces.length).toBeGreaterThanOrEqual(5);
  for (const path of workspaces) {
    await lamb.upload(path, read(path));
    const { text } = await lamb.download("Save text");
    await lamb.press("Edit as text");
    await toBlocks(lamb);
    await expect(page.locator("#blocks"), path).toBeVisible();
    await lamb.expectText(text);
  }
});

// The site differs only in who parses the text, which the test above covers.
test("every Roonie case becomes blocks that print the same, or is told why not @serve", async ({
  lamb,
  page,
}) => {
  const beside = (path, extension) => path.replace(/\w+$/, extension);
  const has = (path, extension) => existsSync(inProject(beside(path, extension)));
  const cases = filesUnder(["examples", "tests/conformance/roonie"], /\.roonie$/).filter(
    (path) => has(path, "out") && !has(path, "fail"),
  );
  let turned = 0;
  for (const path of cases) {
    await lamb.upload(path, read(path));
    await toBlocks(lamb);
    if (await page.locator("#blocks").isHidden()) {
      await expect(lamb.notice(), path).toContainText(/^Blocks cannot say what is on line \d+: \w/);
      continue;
    }
    const { text } = await lamb.download("Save text");
    const input = has(path, "in") ? read(beside(path, "in")) : "";
    expect(runOnLamb(text, input), path).toBe(read(beside(path, "out")));
    turned++;
  }
  expect(turned).toBeGreaterThan(0.8 * cases.length);
});

test("text becomes the blocks that one would build @main", async ({ lamb }) => {
  await lamb.write("roonie", roonie('var int a[3];\n// why\nif (a[0]<1+2) print("x", 1);'));
  await toBlocks(lamb);
  const types = [...(await lamb.download()).text.matchAll(/<block [^>]*?type="(\w+)"/g)];
  expect(types.map(([, type]) => type).join(" ")).toBe(
    "program main variable_array_one controls_if logic_compare variable_array_one_get " +
      "math_arithmetic math_number math_number text_print text_comma math_number",
  );
  await expect(lamb.editor()).toContainText("// why");
});

test("text that blocks cannot say stays, and the message names what it is", async ({ lamb }) => {
  const refused = {
    "line 4: a statement after return":
      "program p;\nfunction void f() {\nreturn;\nf();\n}\nmain {}",
    "Line 3: expected": roonie("print(1;"),
  };
  for (const [reason, text] of Object.entries(refused)) {
    await lamb.write("roonie", text);
    await toBlocks(lamb);
    await expect(lamb.notice()).toContainText(reason);
    await lamb.expectText(text);
  }
});

for (const layout of ["a + b*c", "a + b * c", "(a)+(b*c)"]) {
  test(`${layout} becomes operator blocks, and an edit of one keeps their grouping`, async ({
    lamb,
    page,
  }) => {
    await lamb.write(
      "roonie",
      `program p;\nmain {\n  var int a = 12, b = 2, c = 3;\n  print(${layout});\n}\n`,
    );
    await toBlocks(lamb);
    await expect(page.locator(".blocklySvg .math_arithmetic")).toHaveCount(2);
    await page.locator(".blocklySvg .blocklyDropdownField", { hasText: "+" }).click();
    await page.locator(".blocklyMenuItem", { hasText: "÷" }).click();
    await expect(lamb.editor()).toContainText("print(a / (b * c));");
    expect(await lamb.run()).toBe("2");
  });
}

test("signs, floats, lists and first values become blocks that mean the same", async ({
  lamb,
  page,
}) => {
  const start =
    "program p;\nvar int g = 1 + 2;\nfunction int f (int m, int n) {\n  return m;\n}\nmain {\n";
  const source = `${start}var int g = g*2, a = g+1, b; var float z;
    print(-z, " ", a/2.0, " ", f(a+1, a-1), " ", -9223372036854775808); }`;
  await lamb.write("roonie", source);
  await toBlocks(lamb);
  await lamb.expectText(`${start}  var int g = g*2, a;
  a = g + 1;
  var int b;
  var float z;
  print(-1 * z);
  print(" ", a / 2.0);
  print(" ", f(a+1, a - 1));
  print(" ", -9223372036854775808);
}
`);
  await expect(page.locator(".blocklySvg .math_number", { hasText: "2.0" })).toHaveCount(1);
  expect(await lamb.run()).toBe("-0.0 3.5 8 -9223372036854775808");
});

test("control characters in literals keep their meaning in blocks", async ({ lamb }) => {
  const inside = "\u0001f\t\\\u0002\\\\\u001b7\u007f\u0085\ufffe";
  const meaning = inside.replace("\\\\", "\\");
  const body = `var string s = "${inside}"; // \u0003\nprint("${inside}", '${inside}', s, '${inside}');`;
  // With no plain text around them, so many control characters would make the file a binary one.
  await lamb.write("roonie", roonie(`// ${"plain ".repeat(80)}\n${body}`));
  expect(runOnLamb((await lamb.download()).text)).toBe(meaning.repeat(4));
  await toBlocks(lamb);
  await expect(lamb.editor()).toContainText("// \\x03");
  expect(runOnLamb((await lamb.download("Save text")).text)).toBe(meaning.repeat(4));
});
