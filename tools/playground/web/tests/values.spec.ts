// At every step of generated programs, the stepper's variables are what the program prints for them.

import { isDeepStrictEqual } from "node:util";
import { expect, runOnLamb, test } from "./fixtures";
import { Random } from "./random";

const SEEDS = [1, 2, 3];

/** How each language writes what the generated programs need. */
const SYNTAX = {
  luyer: {
    typed: (type, name) => `${type} : ${name}`,
    declare: (typed) => `${typed};`,
    header: (parameters) => `func int : f(${parameters}) {`,
    print: (name) => `out(${name}, "/n");`,
    returns: "ret",
  },
  babyduck: {
    start: "program p;",
    typed: (type, name) => `${name} : ${type}`,
    header: (parameters) => `int f(${parameters}) {`,
    end: "end",
  },
  roonie: { start: "program p;", print: (name) => `print(${name}, "\\n");` },
  japtor: {
    start: "program p;",
    typed: (type, name) => `${type.replace("bool", "boolean")} ${name}`,
    main: "function void main() {",
    print: (name) => `write(${name});`,
    assign: "assign ",
  },
};
const USUAL = {
  start: "",
  typed: (type, name) => `${type} ${name}`,
  declare: (typed) => `var ${typed};`,
  header: (parameters) => `function int f(${parameters}) {`,
  main: "main {",
  print: (name) => `print(${name});`,
  assign: "",
  returns: "return",
  end: "",
};
const FLOATS = ["0.0", "2.0", "0.1", "3.0", "1000000.0", "0.00001", "123456789012.5"];

/**
 * Returns a program that prints all its variables after each statement, and for each line that does
 * so, which they are. Variables change only in the other lines.
 */
function generate(language, random) {
  const say = { ...USUAL, ...SYNTAX[language] };
  const hasArrays = language !== "babyduck";
  const globals = { g: "int", x: "float", b: "bool", s: "string" };
  // Luyer lets no parameter hide a global.
  const parameters = { n: "int", [language === "luyer" ? "y" : "x"]: "float" };
  const lines = [say.start];
  const dumps = new Map();
  const declare = (variables) => {
    for (const [name, type] of Object.entries(variables))
      lines.push(say.declare(say.typed(type, name)));
  };
  const body = (locals, counter, mayCall) => {
    const cells = hasArrays ? { "v[0]": "float", "v[1]": "float" } : {};
    const types = { ...globals, ...cells, ...locals };
    const named = (type) => random.pick(Object.keys(types).filter((name) => types[name] === type));
    const values = {
      int: () => `${named("int")} ${random.pick(["+", "-"])} ${random.below(99)}`,
      float: () =>
        random.pick([
          `${named("float")} ${random.pick(["+", "-", "*"])} ${random.pick(FLOATS)}`,
          `-${named("float")} / 3.0`,
          named("int"),
        ]),
      bool: () => `${named("float")} ${random.pick(["<", ">"])} ${named("int")}`,
      string: () => `"${random.pick(["ñ", "a b", "1.0", "<i>"])}"`,
    };
    const dump = () => {
      lines.push(Object.keys(types).map(say.print).join(" "));
      dumps.set(lines.length, { names: Object.keys(types), types, locals });
    };
    const add = (line) => (lines.push(line), dump());
    const assignments = (count) => {
      const targets = Object.keys(types).filter((name) => name !== counter);
      for (let made = 0; made < count; made++) {
        const name = random.pick(targets);
        add(`${say.assign}${name} = ${values[types[name]]()};`);
      }
    };
    dump();
    assignments(3);
    add(mayCall ? `if (n > 0) {` : `while (${counter} < 2) {`);
    add(`${say.assign}g = f(${mayCall ? "n - 1" : counter}, ${values.float()});`);
    assignments(2);
    if (!mayCall) add(`${say.assign}${counter} = ${counter} + 1;`);
    lines.push("}");
    dump();
  };

  declare(globals);
  if (hasArrays) declare({ "v[2]": "float" });
  const list = Object.entries(parameters).map(([name, type]) => say.typed(type, name));
  lines.push(say.header(list.join(", ")));
  declare({ c: "bool" });
  body({ ...parameters, c: "bool" }, "n", true);
  lines.push(`${say.returns} g + 1;`, "}", say.main);
  declare({ i: "int", z: "float" });
  body({ i: "int", z: "float" }, "i", false);
  lines.push("}", say.end);
  return { text: lines.join("\n"), dumps };
}

/** In the page, this goes through every step, and returns what the stepper shows at each. */
function readAllSteps() {
  const slider = document.querySelector("#stepper input");
  const read = (frame) => {
    const shown = { title: frame.firstChild.textContent, variables: {}, temporaries: [] };
    for (const row of frame.querySelectorAll(".variable")) {
      const [, name, value] = /^(.*?) = (.*)$/s.exec(row.textContent);
      const cells = [...row.querySelectorAll("td")];
      if (row.matches(".temporary")) shown.temporaries.push(name);
      else if (cells.length === 0) shown.variables[name] = value;
      cells.forEach((cell, at) => (shown.variables[`${name}[${at}]`] = cell.textContent));
    }
    return shown;
  };
  // A hidden page needs no layout, which would take most of the time.
  document.body.hidden = true;
  const steps = Array.from({ length: Number(slider.max) }, (_, step) => {
    slider.value = step;
    slider.dispatchEvent(new Event("input"));
    const frames = [...document.querySelectorAll(".frame")].map(read);
    const result = document.querySelector("[aria-current=step]").textContent.match(/\S+/g).at(-1);
    return { frames, result };
  });
  document.body.hidden = false;
  return steps;
}

for (const language of Object.keys(SYNTAX)) {
  test(`at every step the variables are what ${language} prints for them @serve`, async ({
    lamb,
    page,
  }) => {
    for (const seed of SEEDS) {
      const { text, dumps } = generate(language, new Random(seed));
      await lamb.write(language, text);
      const printed = (await lamb.run("", "Step through")).split("\n").map((it) => it.trimEnd());
      /** For each call in progress, outermost first, and for the globals, what was last printed. */
      const expected = { calls: [], globals: {} };
      const faults = [];
      for (const [step, { frames, result }] of (await page.evaluate(readAllSteps)).entries()) {
        const calls = frames.filter(({ title }) => /^(f|main), line/.test(title)).toReversed();
        if (calls.length === 0) continue;
        const line = Number(/\d+/.exec(calls.at(-1).title));
        expected.calls.length = calls.length;
        const call = (expected.calls[calls.length - 1] ??= { variables: {} });
        if (call.line !== line) {
          Object.assign(call, { line, computed: [] });
          const { names = [], types, locals } = dumps.get(line) ?? {};
          for (const name of names) {
            const value = types[name] === "string" ? `"${printed.shift()}"` : printed.shift();
            (name in locals ? call.variables : expected.globals)[name] = value;
          }
        }
        const shown = [frames.at(-1), ...calls].map(({ variables }) => variables);
        const wanted = [expected.globals, ...expected.calls.map(({ variables }) => variables)];
        const early = calls.at(-1).temporaries.filter((name) => !call.computed.includes(name));
        if (!isDeepStrictEqual(shown, wanted) || early.length > 0)
          faults.push(structuredClone({ seed, step, line, shown, wanted, early }));
        call.computed.push(result);
      }
      expect(faults.slice(0, 1)).toEqual([]);
      expect(printed).toEqual([""]);
    }
  });
}

test("at every step the parameters are what Lambdish prints for them", async ({ lamb, page }) => {
  const random = new Random(1);
  const literals = {
    num: () => random.pick(["1", "2.5", "-0", "/(1, 3)", "*(99999999999, 99999999999)"]),
    bool: () => random.pick(["true", "false"]),
    char: () => random.pick(["'a'", "'ñ'", "'<'"]),
  };
  const value = (type, length = random.below(3)) => {
    if (type in literals) return literals[type]();
    const items = Array.from({ length }, () => `${value(type.slice(1, -1))},`);
    return length > 0 ? `[${items.join(" ")}]` : type;
  };
  for (const type of ["num", "bool", "char", "[num]", "[char]", "[[num]]"]) {
    const first = { xs: value(`[${type}]`, 3), x: value(type) };
    const calls = [first];
    for (const { xs } of calls)
      if (calls.length < 4) calls.push({ xs: `tail(${xs})`, x: `head(${xs})` });
    const print = (code) => runOnLamb(code, "", "lsh").trimEnd();
    const wanted = calls.map(({ xs, x }) => ({ xs: print(xs), x: print(x) }));
    await lamb.write(
      "lambdish",
      `func f :: [${type}] xs, ${type} x => num (if(empty(xs), 0, +(1, f(tail(xs), head(xs)))))\n` +
        `f(${first.xs}, ${first.x})`,
    );
    await lamb.run("", "Step through");
    const stacks = (await page.evaluate(readAllSteps)).map(({ frames }) =>
      frames.slice(0, -1).map(({ variables }) => variables),
    );
    expect(stacks.map((stack) => stack.toReversed())).toEqual(
      stacks.map(({ length }) => wanted.slice(0, length)),
    );
    expect(Math.max(...stacks.map(({ length }) => length))).toBe(4);
  }
});
