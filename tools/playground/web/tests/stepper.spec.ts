// The stepper, which replays a recorded run.

import { expect, roonie, test } from "./fixtures";

test("the stepper goes forward and back, with the line, calls, variables and output @main", async ({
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

test("the stepper moves by lines, over calls and to a breakpoint @main", async ({ lamb, page }) => {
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
      lines.push(Number(/(?<=Line )\d+/.exec(await page.locator("#step-line").innerText())));
    }
    return lines;
  };
  await lamb.write("roonie", program);
  await lamb.run("", "Step through");
  const slider = page.getByRole("slider");
  expect(await linesAfter("Next line", 7)).toEqual([7, 8, 3, 8, 7, 8, 3]);
  expect(await linesAfter("Previous line", 4)).toEqual([8, 7, 8, 3]);
  expect(await linesAfter("Over calls", 5)).toEqual([8, 7, 8, 7, 10]);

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
  await expect(rows).toHaveText(["[1, 2]", "[3]"]);
});

const LENGTH = `func len :: [num] xs => num (
  if(empty(xs),
    0,
    +(1, len(tail(xs))))
)
len([7, 8])`;

/** Presses a button until the run ends, and returns the text of some part at each stop. */
async function stops(lamb, button, selector = "#step-line") {
  const seen = [];
  for (await lamb.press(button); (await lamb.page.locator("#step-count").innerText()) !== "End";) {
    seen.push(await lamb.page.locator(selector).first().textContent());
    await lamb.press(button);
  }
  return seen;
}

const setBreakpoint = (page, line) =>
  page.locator(".cm-lineNumbers").getByText(String(line), { exact: true }).click();

test("the stepper spells values as the language prints them @main", async ({ lamb }) => {
  const cases = [
    [
      "lambdish",
      "func f :: [num] xs => bool (\nempty(xs))\nf([1, 2.5, 3])",
      "xs = [1, 2.500000, 3]",
    ],
    ["luyer", "main {\nbool : b = true;\nout(b);\n}", "b = True"],
    [
      "japtor",
      "program p; function void main() { var float x;\nassign x = 2;\nwrite(x); }",
      "x = 2",
    ],
  ];
  for (const [language, text, shown] of cases) {
    await lamb.write(language, text);
    await lamb.run("", "Step through");
    for (let line = 0; line < (language === "lambdish" ? 1 : 2); line++)
      await lamb.press("Next line");
    await expect(lamb.page.locator(".variable").first()).toHaveText(shown);
  }
});

test("a temporary is absent until it is computed", async ({ lamb, page }) => {
  await lamb.write("roonie", roonie("var int i;\nwhile (i < 4) {\nread(i);\n}"));
  await lamb.run("1\n4\n", "Step through");
  await setBreakpoint(page, 4);
  expect(await stops(lamb, "To breakpoint", ".frame")).toEqual(
    [0, 1, 4].map((i) => `main, line 4i = ${i}`),
  );
  await lamb.write("roonie", roonie("var int v[1];\nwhile (True) read(v[0]);"));
  await lamb.run("1\nnone\n", "Step through");
  await page.getByRole("slider").press("End");
  await expect(page.locator("#step-line")).toContainText("not an int");
  await expect(page.locator(".temporary", { hasText: "= 1" })).toHaveCount(0);
});

test("Next line shows each value on the way back up a recursion @main", async ({ lamb }) => {
  await lamb.write("lambdish", LENGTH);
  await lamb.run("", "Step through");
  const returns = (await stops(lamb, "Next line")).flatMap((it) => /returned \d/.exec(it) ?? []);
  expect(returns).toEqual(["returned 0", "returned 1", "returned 2"]);
});

test("a breakpoint on a line without code moves to the next that runs", async ({ lamb, page }) => {
  const program = `program test;
function int one() {
  var int n;
  if (n < 1) {
    n = 1;
  }
  return n;
}
main {
  print(one());
}`;
  await lamb.write("roonie", program);
  for (const line of [2, 3, 6, 9]) await setBreakpoint(page, line);
  await lamb.run("", "Step through");
  const lines = (await stops(lamb, "To breakpoint")).map((text) => Number(/\d+/.exec(text)));
  expect(lines).toEqual([10, 4, 7]);
  const middle = async (part) => {
    const { y, height } = await part.boundingBox();
    return y + height / 2;
  };
  await expect(page.locator(".breakpoint")).toHaveCount(3);
  const dot = await middle(page.locator(".breakpoint").first());
  expect(Math.abs(dot - (await middle(page.locator(".cm-line").nth(3))))).toBeLessThan(6);
});

test("a breakpoint on a Lambdish if stops once for each call", async ({ lamb, page }) => {
  await lamb.write("lambdish", LENGTH);
  await setBreakpoint(page, 2);
  await lamb.run("", "Step through");
  expect(await stops(lamb, "To breakpoint", ".variable")).toEqual([
    "xs = [7, 8]",
    "xs = [8]",
    "xs = []",
  ]);
});

test("on a low screen a grid stays in view from step to step", async ({ lamb, page }) => {
  await page.setViewportSize({ width: 1366, height: 650 });
  const locals = Array.from({ length: 16 }, (_, at) => `a${at}`);
  await lamb.write(
    "roonie",
    `program p;\nvar int grid[3, 3];\nmain {\nvar int i, ${locals};\n` +
      "while (i < 3) {\ngrid[i, i] = i + 1;\ni = i + 1;\n}\n}",
  );
  await lamb.run("", "Step through");
  for (let line = 0; line < 3; line++) await lamb.press("Next line");
  await page.locator("#step-calls").evaluate((box) => (box.scrollTop = box.scrollHeight));
  for (let step = 0; step < 14; step++) {
    await lamb.press("Forward");
    await expect(page.locator(".frame table")).toBeInViewport({ ratio: 0.95, timeout: 2000 });
  }
});

test("the stepper's quadruples fit their box", async ({ lamb, page }) => {
  await page.setViewportSize({ width: 1280, height: 800 });
  await lamb.example("babyduck", "collatz.duck");
  await lamb.run("", "Step through");
  await lamb.press("Next line");
  const box = page.locator("#step-quads");
  await expect(box).toContainText("best-start");
  expect(await box.evaluate((box) => box.scrollWidth - box.clientWidth)).toBe(0);
});

test("a block's variable is listed in its block, and a parameter has its own name", async ({
  lamb,
}) => {
  const program = `program test;
var int n;
function void f(int n) {
  print(n);
  if (n > 0) {
    var int inner = 5, kept = 6;
    print(inner);
  }
  print(kept);
}
main { f(1); }`;
  await lamb.write("roonie", program);
  await lamb.run("", "Step through");
  expect(await stops(lamb, "Next line", ".frame")).toEqual(
    expect.arrayContaining([
      "f, line 4n = 1",
      "f, line 7n = 1inner = 5kept = 6",
      "f, line 9n = 1kept = 6",
    ]),
  );
});

test("Over calls goes over a tail call too", async ({ lamb }) => {
  const down = "func down :: num n => num (\nif(<(n, 1), 7,\ndown(-(n, 1))))";
  await lamb.write("lambdish", `${down}\n+(1, down(3))`);
  await lamb.run("", "Step through");
  await lamb.press("Next line");
  expect(await stops(lamb, "Over calls")).toEqual([
    expect.stringMatching(/^Line 3/),
    expect.stringMatching(/^down returned 7 Line 4/),
  ]);
});

test("a recording of a program that has since been edited is said to be gone", async ({
  lamb,
  page,
}) => {
  await lamb.write("roonie", roonie("var int n;\nread(n);"));
  await lamb.press("Step through");
  await expect(lamb.status()).toContainText("Waiting for input");
  await lamb.editor().press("Enter");
  await page.locator("#terminal").click();
  await page.keyboard.type("1\n");
  await expect(lamb.notice()).toContainText("The program has changed");
});
