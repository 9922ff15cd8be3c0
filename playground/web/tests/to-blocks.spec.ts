// Text that turns back into blocks.

import { execFileSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { expect, read, roonie, test } from "./fixtures";
import { filesUnder, inProject, LAMB } from "./hosts";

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

test("text becomes the blocks that one would build", async ({ lamb }) => {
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

function runOnLamb(text, input) {
  const path = test.info().outputPath("blocks.roonie");
  writeFileSync(path, text);
  return execFileSync(LAMB, ["run", "--interp", path], { input, encoding: "utf8" });
}
