// What the extension does with the lamb program.

import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import process from "node:process";
import { after, test } from "node:test";

import { buildSync } from "esbuild";

import { EXTENSION, LAMB } from "./lamb.mjs";

const home = mkdtempSync(join(tmpdir(), "lamb-"));
after(() => rmSync(home, { recursive: true }));
const outfile = join(home, "lamb.cjs");
buildSync({
  entryPoints: [join(EXTENSION, "src/lamb.ts")],
  format: "cjs",
  platform: "node",
  outfile,
});
const { findLamb, quadruples } = createRequire(import.meta.url)(outfile);

test("lamb is looked for in the setting, on the PATH, and where installers put it", (context) => {
  const before = { ...process.env };
  context.after(() => Object.assign(process.env, before));
  const install = (folder) => {
    mkdirSync(join(home, folder), { recursive: true });
    writeFileSync(join(home, folder, "lamb"), "");
    return join(home, folder, "lamb");
  };
  Object.assign(process.env, { HOME: home, PATH: ["", ".", join(home, "my bin")].join(delimiter) });
  install("project");
  process.chdir(join(home, "project"));
  assert.equal(findLamb(""), undefined);
  const byCargo = install(".cargo/bin");
  assert.equal(findLamb(""), byCargo);
  const onPath = install("my bin");
  assert.equal(findLamb(""), onPath);
  assert.equal(findLamb("~/.cargo/bin/lamb"), byCargo);
  assert.equal(findLamb(join(home, "missing")), undefined);
  process.chdir(EXTENSION);
});

test("a text gives its quadruples, or its errors", async () => {
  assert.match(await quadruples(LAMB, "lambdish", "+(1, 2)"), /^quads 1/);
  assert.match(await quadruples(LAMB, "luyer", "main { x = 1; }"), /`x` is not declared/);
  assert.match(await quadruples(join(home, "missing"), "luyer", ""), /ENOENT/);
});
