// The grammars, run by VS Code's own tokenizer and compared with lamb's lexers.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, extname, join } from "node:path";
import { test } from "node:test";

import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

import { EXTENSION, LAMB, PROJECT } from "./lamb.mjs";

const json = (path) => JSON.parse(readFileSync(join(EXTENSION, path), "utf8"));
const { languages, grammars } = json("package.json").contributes;
const wasm = createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm");
await oniguruma.loadWASM(readFileSync(wasm));
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) => json(grammars.find((each) => each.scopeName === scope).path),
});

/** For each line, its pieces: their start, their text, and their outermost scope. */
async function tokenise(language, text) {
  const grammar = await registry.loadGrammar(`source.${language}`);
  let state = textmate.INITIAL;
  return text.split("\n").map((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.map(({ startIndex, endIndex, scopes }) => ({
      start: startIndex,
      text: line.slice(startIndex, endIndex),
      scope: scopes[1] ?? "",
    }));
  });
}

const SAMPLES = {
  lambdish: [
    "func f :: [num] l => num (if(empty(l), -1.5, f('\\''))) // año",
    {
      func: "keyword.other",
      f: "entity",
      num: "storage",
      if: "keyword.control",
      empty: "support",
      "-1.5": "constant.numeric",
      "// año": "comment",
    },
  ],
  luyer: [
    'main { float : mean = 1e3; out("a\\"#"); } # b',
    {
      main: "keyword",
      float: "storage",
      mean: "variable",
      "1e3": "constant",
      out: "support",
      "# b": "comment",
    },
  ],
  babyduck: [
    "** a\nb ** var end-of-day : entero; si (x-1) { escribe('c\\'); } /* d */ fin",
    {
      "b ": "comment",
      "end-of-day": "variable",
      entero: "storage",
      si: "keyword",
      x: "variable",
      1: "constant",
      " d ": "comment",
      fin: "keyword",
    },
  ],
  roonie: [
    "function bool f() { return True & random(1, 2) <> true; }",
    { function: "keyword", f: "entity", True: "constant", true: "variable", random: "support" },
  ],
  japtor: [
    'write("a\nb\\"); assign boolean',
    { write: "support", "b\\": "string", assign: "keyword", boolean: "storage" },
  ],
};

const SCOPE_OF_KIND = {
  string: /^string/,
  char: /^string/,
  number: /^constant\.numeric/,
  keyword: /^(keyword|storage|constant\.language|support)/,
  name: /^(?!string|comment|constant\.numeric)/,
  symbol: /^(?!string|comment)/,
};

for (const { id, extensions, configuration } of languages) {
  test(`${id}: each kind of word has its scope`, async () => {
    const [text, expected] = SAMPLES[id];
    const pieces = (await tokenise(id, text)).flat();
    for (const [word, scope] of Object.entries(expected)) {
      const found = pieces.find((piece) => piece.text === word)?.scope;
      assert.ok(found?.startsWith(scope), `${word} is ${found}`);
    }
    assert.equal(json(configuration).comments.lineComment, "//");
  });

  test(`${id}: the examples and cases are coloured as lamb reads them`, async () => {
    const files = ["examples", "tests/conformance"]
      .map((folder) => join(PROJECT, folder))
      .flatMap((folder) =>
        readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
      )
      .filter((file) => extensions.includes(extname(file)))
      // Only the server knows the words of a lamb.toml.
      .filter((file) => !existsSync(join(dirname(file), "lamb.toml")));
    let compared = 0;
    for (const file of files) {
      const text = readFileSync(file, "utf8")
        .replace(/^\ufeff/, "")
        .replace(/\r\n?/g, "\n");
      const lines = text.split("\n");
      const pieces = await tokenise(id, text);
      const listing = spawnSync(LAMB, ["emit", "tokens", file], { encoding: "utf8" }).stdout;
      for (const [, line, column, kind] of listing.matchAll(/^ *(\d+):(\d+) +(\w+)/gm)) {
        const offset = [...lines[line - 1]].slice(0, column - 1).join("").length;
        const { scope, text: word } = pieces[line - 1].findLast((piece) => piece.start <= offset);
        // Only the server can tell that `a-true` is a subtraction.
        if (kind === "keyword" && word.includes("-")) continue;
        assert.match(scope, SCOPE_OF_KIND[kind], `${file}:${line}:${column} is a ${kind}`);
        compared += 1;
      }
    }
    assert.ok(compared > 1000, `only ${compared} tokens`);
  });
}
