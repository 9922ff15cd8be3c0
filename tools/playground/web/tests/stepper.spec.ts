// The stepper, which replays a recorded run.

import { expect, roonie, test } from "./fixtures";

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
    /^globalscells = /,
  ]);
  await expect(page.locator(".frame td")).toHaveText(["0", "21"]);
  await expect(page.locator("#step-output")).toHaveText("ñ21");
  await expect(page.locator("#step-output kbd")).toHaveText("21");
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
  await expect(page.locator("#step-output")).toHaveText("ñ21 42");
  await expect(page.locator(".frame").first()).toHaveText("main, finishedgiven = 42");

  await lamb.write("roonie", roonie(""));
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

test("the stepper moves by lines, over calls and to a breakpoint", async ({ lamb, page }) => {
  const program = `program test;
function int twice(int n) {
  return n * 2;
}
main {
  var int i;
  while (i < 3) {
    i = twice(i) + 1;
  }
  print(i);
}`;
  const linesAfter = async (button, presses) => {
    const lines = [];
    while (lines.length < presses) {
      await lamb.press(button);
      lines.push(Number(/\d+/.exec(await page.locator("#step-line").innerText())));
    }
    return lines;
  };
  await lamb.write("roonie", program);
  await lamb.run("", "Step through");
  const slider = page.getByRole("slider");
  expect(await linesAfter("Next line", 6)).toEqual([7, 8, 3, 7, 8, 3]);
  expect(await linesAfter("Previous line", 3)).toEqual([8, 7, 3]);
  expect(await linesAfter("Over calls", 4)).toEqual([7, 8, 7, 10]);

  await page.locator(".cm-lineNumbers").getByText("3", { exact: true }).click();
  await slider.press("Home");
  for (const n of [0, 1]) {
    await lamb.press("To breakpoint");
    await expect(page.locator(".frame").first()).toHaveText(`twice, line 3n = ${n}`);
  }
  await lamb.press("To breakpoint");
  await expect(page.locator("#step-count")).toHaveText("End");
});

test("the stepper draws an array as a grid, and a list as cells", async ({ lamb, page }) => {
  await lamb.write("roonie", roonie("var int grid[2, 3];\ngrid[1, 2] = 7;"));
  await lamb.run("", "Step through");
  await page.keyboard.press("End");
  await expect(page.locator(".frame tr")).toHaveText(["012", "0000", "1007"]);

  await lamb.write(
    "lambdish",
    "func first :: [[num]] rows => [num] (head(rows))\nfirst([[1, 2], [3]])",
  );
  await lamb.run("", "Step through");
  await lamb.press("Next line");
  const rows = page.locator(".frame").first().locator(".variable > .list > .cell");
  await expect(rows).toHaveText(["1.02.0empty", "3.0empty"]);
});
