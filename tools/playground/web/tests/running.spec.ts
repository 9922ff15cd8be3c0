// Running a program, with the terminal for its input and output.

import { once } from "node:events";
import { ENDLESS, expect, Playground, read, roonie, test } from "./fixtures";
import { startServer } from "./hosts";

const EXAMPLES = {
  lambdish: "primes.lsh",
  luyer: "hanoi.ly",
  babyduck: "savings.duck",
  roonie: "pascal.roonie",
  japtor: "median.japtor",
};
const ECHO = roonie('var string line;\nprint("Name? ");\nread(line);\nprint("[", line, "]\\n");');

for (const [language, file] of Object.entries(EXAMPLES)) {
  test(`an example in ${language} runs on each back end @main`, async ({ lamb, page, hasJit }) => {
    const expected = read(`examples/${file.replace(/\.\w+$/, ".out")}`);
    await lamb.example(language, file);
    for (const label of hasJit ? ["JIT", "Interpreter"] : ["Interpreter"]) {
      await page.getByLabel("Back end").selectOption({ label });
      await lamb.run();
      await expect(lamb.status()).toHaveText(new RegExp(`^Finished in .* on the ${label}$`, "i"));
      expect(await lamb.transcript()).toBe(expected);
      await expect(lamb.screen()).toContainText(expected.trim().split("\n").at(-1));
    }
  });
}

test("a program reads what is typed in the terminal @main", async ({ lamb, page, backends }) => {
  await lamb.example("roonie", "guess.roonie");
  for (const backend of backends) {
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
  for (const key of ["Backspace", "o", "Enter"]) await page.keyboard.press(key);
  await expect(lamb.screen()).toHaveText(/^Name\? año\s*\[año\]\s*$/);
  await lamb.expectText(ECHO);
});

test("the arrows move within a line, and bring back earlier lines", async ({ lamb, page }) => {
  await lamb.write("roonie", ECHO);
  const typings = {
    "(a羊bc)": ["a", "羊", "c", "ArrowLeft", "b", "Home", "(", "End", ")"],
    "(羊bc)": ["ArrowUp", "Home", "ArrowRight", "Delete"],
    new: ["new", "ArrowUp", "ArrowUp", "ArrowDown", "ArrowDown"],
  };
  for (const [line, keys] of Object.entries(typings)) {
    await lamb.press("Run");
    await expect(lamb.status()).toContainText("Waiting for input");
    for (const key of [...keys, "Enter"])
      await (/^[A-Z]/.test(key) ? page.keyboard.press(key) : page.keyboard.type(key));
    await expect(lamb.status()).toContainText("Finished");
    expect(await lamb.transcript()).toBe(`Name? ${line}\n[${line}]\n`);
    await expect(lamb.screen().locator("> div").first()).toHaveText(`Name? ${line}`);
  }
});

test("the terminal says when its first lines are gone, and they can be saved", async ({
  lamb,
  page,
}) => {
  await lamb.write(
    "roonie",
    roonie('var int i;\nwhile (i < 12000) { print(i, "\\n"); i = i + 1; }'),
  );
  const output = await lamb.run();
  expect(output).toMatch(/^0\n1\n[^]*\n11999\n$/);
  await expect(page.locator("#overflow")).toContainText("no longer fit");
  expect((await lamb.download("Save all output")).text).toBe(output);
  await lamb.replaceText(roonie("print(1);"));
  await lamb.run();
  await expect(page.locator("#overflow")).toBeHidden();
});

test("Ctrl-D ends the input @main", async ({ lamb, page }) => {
  await lamb.write("roonie", ECHO);
  await lamb.press("Run");
  await expect(lamb.status()).toContainText("Waiting for input");
  await page.keyboard.press("Control+d");
  await expect(lamb.screen()).toContainText("each read takes one line");
});

test("an endless loop shows its output as it goes, and Stop ends it @main", async ({
  lamb,
  page,
  server,
  backends,
}) => {
  // The site keeps one worker for questions.
  const runs = () => server.runs?.().length ?? page.workers().length - 1;
  await lamb.write("roonie", ENDLESS);
  for (const backend of backends) {
    await page.getByLabel("Back end").selectOption(backend);
    await lamb.press("Run");
    await expect(lamb.screen()).toHaveText(/^started\s*$/);
    expect(runs()).toBe(1);
    await lamb.press("Stop");
    await expect(lamb.status()).toHaveText("Stopped");
    await expect.poll(runs).toBe(0);
  }
  await lamb.write("lambdish", "+(1, 2)");
  expect(await lamb.run()).toBe("3\n");
});

test("closing the page ends its run @serve", async ({ lamb, page, server }) => {
  await lamb.write("roonie", ENDLESS);
  await lamb.press("Run");
  await expect(lamb.screen()).toContainText("started");
  expect(server.runs()).toHaveLength(1);
  await page.close();
  await expect.poll(server.runs).toEqual([]);
});

test("a run-time error follows the output, and is marked in the editor @main", async ({
  lamb,
  page,
}) => {
  await lamb.write("roonie", roonie('var int zero;\nprint("before");\nprint(1 / zero);'));
  await lamb.run();
  expect(await lamb.transcript()).toMatch(/^before\nerror: division by zero/);
  await expect(page.locator("#problems")).toContainText("Line 5: division by zero");
});

test("a good run takes away the mark of the error before it", async ({ lamb, page }) => {
  await lamb.write("roonie", roonie("var int n;\nread(n);\nprint(6 / n);"));
  const marks = page.locator(".cm-lintRange-error, #problems li");
  await lamb.run("0\n");
  await expect(marks).toHaveCount(2);
  expect(await lamb.run("2\n")).toBe("3");
  await expect(marks).toHaveCount(0);
});

test("another program starts with no trace of the last run", async ({ lamb, page }) => {
  const switches = [
    () => lamb.choose("luyer"),
    () => lamb.example("roonie", "pascal.roonie"),
    () => lamb.upload("other.lsh", "1"),
  ];
  for (const change of switches) {
    await lamb.write("roonie", ECHO);
    await lamb.press("Run");
    await expect(lamb.status()).toContainText("Waiting for input");
    await change();
    await expect(lamb.status()).toHaveText("Ready");
    await expect(page.locator("#stop")).toBeDisabled();
    await expect(lamb.screen()).toHaveText(/^Press Run/);
  }
});

test("the page mends itself when the server is back @serve", async ({ page }) => {
  const first = await startServer();
  const lamb = new Playground(page);
  await page.goto(first.url);
  await lamb.tab("Quadruples");
  await expect(page.getByRole("listbox")).toBeVisible();
  first.close();
  await once(first.child, "exit");
  await lamb.replaceText("+(123, 456)");
  await expect(lamb.notice()).toContainText("cannot reach lamb");
  await expect(page.locator("#quads")).toContainText("cannot reach lamb");

  const second = await startServer([], process.env, new URL(first.url).port);
  try {
    await expect(page.locator(".token-number")).toHaveText(["123", "456"]);
    await expect(page.getByRole("listbox")).toContainText("456");
    await expect(lamb.notice()).toBeHidden();
  } finally {
    second.close();
  }
});

test("an endless recursion and endless output each end in a message", async ({ lamb }) => {
  await lamb.write("lambdish", "func down :: num n => num (+(1, down(n)))\ndown(1)");
  await lamb.run();
  expect(await lamb.transcript()).toMatch(/^error: .*(recursion|memory)[^]*down/);
  await lamb.write("roonie", roonie(`while (True) { print("${"x".repeat(70)}\\n"); }`));
  expect(await lamb.run()).toHaveLength(1 << 20);
  expect(await lamb.transcript()).toContain("too much output");
});

test("Compare asks for the input once, and draws a bar for each back end @serve", async ({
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

test("HTML and terminal codes stay text wherever they are shown @main", async ({ lamb, page }) => {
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
  for (const tab of ["Tokens", "Tree", "Symbols", "Quadruples", "Flow graph"]) {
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
