// The tour and the reference.

import { expect, roonie, test } from "./fixtures";

async function goForward(lamb, steps) {
  for (let step = 0; step < steps; step++) await lamb.press("Next");
}

test("the tour's last step shows the instructions that it speaks of @site", async ({
  lamb,
  page,
}) => {
  await lamb.press("Tour");
  await goForward(lamb, 8);
  await expect(page.locator("#tour-panel")).toContainText("six instructions");
  await expect(page.locator("#asm pre")).toHaveText(/^(?: +0x\w+ .*\n?){6}$/);
});

test("on a phone each step of the tour has its pane in view @main", async ({ lamb, page }) => {
  await page.setViewportSize({ width: 390, height: 700 });
  await lamb.press("Tour");
  const isUncovered = (pane) => {
    const { left, top } = pane.getBoundingClientRect();
    return [10, 90].every((down) =>
      pane.contains(document.elementFromPoint(left + 60, top + down)),
    );
  };
  for (let step = 1; step <= 9; step++) {
    await expect(page.locator("#tour-panel h2")).toContainText(`${step}.`);
    await expect(page.locator("#tour-panel h2")).toBeInViewport();
    const pane = step === 1 ? page.locator("#editor") : page.getByRole("tabpanel");
    await expect.poll(() => pane.evaluate(isUncovered)).toBe(true);
    if (step < 9) await lamb.press("Next");
  }
});

test("the tour sets the listing and the language that it speaks of", async ({ lamb, page }) => {
  await lamb.tab("Quadruples");
  await page.getByLabel("Listing").selectOption("classic");
  await lamb.press("Tour");
  await goForward(lamb, 3);
  await lamb.choose("luyer");
  await lamb.press("Next");
  await expect(page.getByLabel("Language")).toHaveValue("babyduck");
  await expect(page.getByLabel("Listing")).toHaveValue("quads");
  await expect(page.getByRole("listbox")).toContainText(/\+\s+sum\s+t2\s+t3/);
});

test("the tour leaves the menus and the work as it found them", async ({ lamb, page }) => {
  await lamb.write("roonie", roonie("print(1);"));
  await lamb.press("Tour");
  await goForward(lamb, 6);
  await expect(page.getByLabel("After")).toHaveValue("build");
  await lamb.press("End the tour");
  await expect(page.getByLabel("After")).toHaveValue("");
  expect(await lamb.stored()).toEqual([roonie("print(1);")]);
  await lamb.expectText(roonie("print(1);"));
});

test("an edit of the tour's program is kept, and replaces no other", async ({ lamb, page }) => {
  await lamb.write("babyduck", "// mine");
  await lamb.press("Tour");
  await expect(lamb.editor()).toContainText("program squares");
  await lamb.replaceText("// the tour's");
  await lamb.press("Next");
  await page.reload();
  await lamb.expectText("// the tour's");
  expect(await lamb.stored()).toEqual(["// mine", "// the tour's"]);
});

test("the reference has a way back, to where one was @main", async ({ lamb, page }) => {
  const scrolled = () => page.locator("#dialog-body").evaluate((box) => box.scrollTop);
  await lamb.press("Reference");
  const link = page.getByRole("link", { name: "miscompiled" });
  await link.scrollIntoViewIfNeeded();
  const before = await scrolled();
  await link.click();
  await expect(page.getByRole("dialog")).toHaveAccessibleName(/object/i);
  await lamb.press("Back");
  await expect(page.getByRole("dialog")).toHaveAccessibleName("Lambdish");
  expect(Math.abs((await scrolled()) - before)).toBeLessThan(2);
  await expect(page.getByRole("button", { name: "Back" })).toBeHidden();
});

test("the reference scrolls by keyboard as soon as it opens", async ({ lamb, page }) => {
  await lamb.press("Reference");
  await expect(page.getByRole("dialog")).toContainText("Grammar");
  await page.keyboard.press("PageDown");
  await expect
    .poll(() => page.locator("#dialog-body").evaluate((box) => box.scrollTop))
    .toBeGreaterThan(100);
});

test("a link to an example opens it, in this tab or in another", async ({ lamb, page, server }) => {
  await lamb.press("Reference");
  const address = await page.getByRole("link", { name: "newton.lsh" }).getAttribute("href");
  await page.getByRole("link", { name: "permutations.lsh" }).click();
  await expect(page.getByRole("dialog")).toBeHidden();
  expect((await lamb.download()).name).toBe("permutations.lsh");
  await page.goto(server.url + address);
  await expect(lamb.name()).toHaveValue("newton.lsh");
});
