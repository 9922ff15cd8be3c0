// How the listings of optimised code are tied to the source.

import { expect, roonie, test } from "./fixtures";

const sourceLine = (page, hasText) => page.locator(".cm-line", { hasText }).first();
const lit = (page) => page.getByRole("listbox").locator(".lit");

for (const [tab, choice, comparison] of [
  ["SSA", /select/, /= eq/],
  ["Assembly @serve", /cmov|csel/, /cmp|test/],
]) {
  test(`code that a pass makes belongs to the line that it stands for, in ${tab}`, async ({
    lamb,
    page,
  }) => {
    await lamb.example("babyduck", "collatz.duck");
    await lamb.tab(tab.split(" ")[0]);
    await expect(page.getByRole("listbox")).toContainText(choice);
    await sourceLine(page, "if (n / 2").hover();
    await expect(lit(page).filter({ hasText: choice })).toHaveCount(1);
    await expect(lit(page).filter({ hasText: comparison })).not.toHaveCount(0);
    await sourceLine(page, "main {").hover();
    await expect(lit(page).filter({ hasText: choice })).toHaveCount(0);
  });
}

test("a line that has no code left is said to have none", async ({ lamb, page }) => {
  await lamb.write("roonie", roonie("var int n;\nn = 6;\nprint(n * 7);"));
  await lamb.tab("SSA");
  await expect(page.getByRole("listbox")).toContainText("42");
  await sourceLine(page, "n = 6").hover();
  await expect(page.locator("#opt")).toContainText("Line 4 has no code left");
  await sourceLine(page, "print").hover();
  await expect(page.locator("#opt")).not.toContainText("no code left");
});

test("a click pins a line, which can then be followed from tab to tab @main", async ({
  lamb,
  page,
}) => {
  await lamb.write("roonie", roonie("var float x;\nread(x);\nx = x * x;\nprint(x);"));
  await sourceLine(page, "x * x").click();
  await sourceLine(page, "read").hover();
  for (const tab of ["Quadruples", "SSA"]) {
    await lamb.tab(tab);
    await expect(lit(page).first()).toContainText("line 5");
  }
  await page
    .getByRole("option", { name: /line 6$/ })
    .first()
    .click();
  await lamb.tab("Flow graph");
  await expect(page.locator(".node .lit")).toContainText(["write"]);
});

test("an int constant is shown as an int @serve", async ({ lamb, page }) => {
  test.skip(process.arch !== "x64", "other processors keep these constants in instructions");
  await lamb.example("babyduck", "collatz.duck");
  await lamb.tab("Assembly");
  await expect(page.getByRole("listbox")).toContainText(/cmp .*; 614891469123651720\d/);
});

test("the graph goes to the function of a pinned line, and a loop of one block is a loop", async ({
  lamb,
  page,
}) => {
  const main = "main { if (x < 1) { f(); } else { f(); } } end";
  const loop = "do { x = x + 1; } while (x < 3);";
  await lamb.write("babyduck", `program p; var x : int;\nvoid f() {\n${loop}\n}\n${main}`);
  await sourceLine(page, loop).click();
  await lamb.tab("Flow graph");
  await expect(page.getByRole("combobox", { name: "Function" })).toHaveValue("f");
  const block = await page.locator(".node", { hasText: "x 1" }).boundingBox();
  const arrow = await page.locator(".edge.true polyline").boundingBox();
  expect(Math.abs(arrow.x - (block.x + block.width))).toBeLessThan(8);
  expect(arrow.y).toBeGreaterThan(block.y);
  expect(arrow.y + arrow.height).toBeLessThan(block.y + block.height);
});

test("a row's line number is in view beside a long row", async ({ lamb, page }) => {
  await lamb.write("roonie", roonie(`print("${"long ".repeat(40)}");`));
  await lamb.tab("Quadruples");
  await expect(page.locator("#quads small", { hasText: "line 3" })).toBeInViewport({ ratio: 0.9 });
});
