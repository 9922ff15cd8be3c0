import { ENDLESS, expect, read, roonie, test } from "./fixtures";

const EXAMPLES = {
  lambdish: "primes.lsh",
  luyer: "hanoi.ly",
  babyduck: "savings.duck",
  roonie: "pascal.roonie",
  japtor: "median.japtor",
};
const ECHO = roonie('var string line;\nprint("Name? ");\nread(line);\nprint("[", line, "]\\n");');

for (const [language, file] of Object.entries(EXAMPLES)) {
  test(`an example in ${language} runs on both back ends`, async ({ lamb, page }) => {
    const expected = read(`examples/${file.replace(/\.\w+$/, ".out")}`);
    await lamb.example(language, file);
    for (const label of ["JIT", "Interpreter"]) {
      await page.getByLabel("Back end").selectOption({ label });
      await lamb.run();
      await expect(lamb.status()).toHaveText(new RegExp(`^Finished in .* on the ${label}$`, "i"));
      expect(await lamb.transcript()).toBe(expected);
      await expect(lamb.screen()).toContainText(expected.trim().split("\n").at(-1));
    }
  });
}

test("a program reads what is typed in the terminal", async ({ lamb, page }) => {
  await lamb.example("roonie", "guess.roonie");
  for (const backend of ["jit", "interp"]) {
    await page.getByLabel("Back end").selectOption(backend);
    expect(await lamb.run(read("examples/guess.in"))).toBe(read("examples/guess.out"));
  }
});

test("a line can be corrected before it is sent, however long", async ({ lamb, page }) => {
  await lamb.write("roonie", ECHO);
  await page.keyboard.press("Control+Enter");
  await expect(lamb.status()).toContainText("Waiting for input");
  await page.keyboard.insertText("x".repeat(200));
  await page.keyboard.press("Control+u");
  await page.keyboard.type("añ羊");
  for (const key of ["Backspace", "ArrowLeft", "o", "Enter"]) await page.keyboard.press(key);
  await expect(lamb.screen()).toHaveText(/^Name\? año\s*\[año\]\s*$/);
  await lamb.expectText(ECHO);
});

test("Ctrl-D ends the input", async ({ lamb, page }) => {
  await lamb.write("roonie", ECHO);
  await lamb.press("Run");
  await expect(lamb.status()).toContainText("Waiting for input");
  await page.keyboard.press("Control+d");
  await expect(lamb.screen()).toContainText("each read takes one line");
});

test("an endless loop shows its output as it goes, and Stop ends its process", async ({
  lamb,
  page,
  server,
}) => {
  await lamb.write("roonie", ENDLESS);
  for (const backend of ["jit", "interp"]) {
    await page.getByLabel("Back end").selectOption(backend);
    await lamb.press("Run");
    await expect(lamb.screen()).toHaveText(/^started\s*$/);
    expect(server.runs()).toHaveLength(1);
    await lamb.press("Stop");
    await expect(lamb.status()).toHaveText("Stopped");
    await expect.poll(server.runs).toEqual([]);
  }
  await lamb.write("lambdish", "+(1, 2)");
  expect(await lamb.run()).toBe("3\n");
});

test("closing the page ends its run", async ({ lamb, page, server }) => {
  await lamb.write("roonie", ENDLESS);
  await lamb.press("Run");
  await expect(lamb.screen()).toContainText("started");
  expect(server.runs()).toHaveLength(1);
  await page.close();
  await expect.poll(server.runs).toEqual([]);
});

test("a run-time error follows the output, and is marked in the editor", async ({ lamb, page }) => {
  await lamb.write("roonie", roonie('var int zero;\nprint("before");\nprint(1 / zero);'));
  await lamb.run();
  expect(await lamb.transcript()).toMatch(/^before\nerror: division by zero/);
  await expect(page.locator("#problems")).toContainText("Line 5: division by zero");
});

test("Compare asks for the input once, and draws a bar for each back end", async ({
  lamb,
  page,
}) => {
  await lamb.write("roonie", roonie("var int n;\nread(n);\nprint(n + random(1, 1000000));"));
  await lamb.run("7\n", "Compare");
  await expect(lamb.status()).toHaveText("Both back ends printed the same");
  for (const name of [/^Interpreter: [\d.]+ m?s$/, /^JIT: [\d.]+ m?s$/]) {
    await expect(page.getByRole("img", { name }).locator(".running")).toBeVisible();
  }
});

test("HTML and terminal codes stay text wherever they are shown", async ({ lamb, page }) => {
  const html = "<img src=x onerror=alert(1)><b>bold</b>";
  const program = roonie(`var string s = "${html}";\nprint(s, "\\x1b[2J");\nvar int n;\nread(n);`);
  const expectAsText = async (place) => {
    await expect(page.locator(place)).toContainText(html);
    await expect(page.locator("main :is(b, img[onerror])")).toHaveCount(0);
  };
  await lamb.write("roonie", program);
  await expectAsText("#editor");
  expect(await lamb.run("1\n")).toBe(`${html}␛[2J`);
  await expectAsText(".xterm-rows");
  for (const tab of ["Symbols", "Quadruples", "Flow graph"]) {
    await lamb.tab(tab);
    await expectAsText("[role=tabpanel]:visible");
  }
  await lamb.run(`${html}\n`, "Step through");
  await page.keyboard.press("End");
  for (const place of ["#step-output", "#step-calls", "#step-line", "#problems"])
    await expectAsText(place);
  await lamb.upload("<b>.xml", "<xml><block type='&lt;b&gt;'/></xml>");
  await expect(lamb.notice()).toContainText(
    "<b>.xml cannot be read: Roonie has no block of the type “<b>”",
  );
});
