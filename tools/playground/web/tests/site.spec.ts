// What only the static site has: lamb as WebAssembly.

import { existsSync, readFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import { gzipSync } from "node:zlib";
import { ENDLESS, expect, roonie, test } from "./fixtures";
import { filesUnder, inProject } from "./hosts";

const asset = (pattern) => filesUnder(["tools/playground/web/site/assets"], pattern)[0];

function beside(path, extension) {
  const file = inProject(path.replace(/\w+$/, extension));
  return existsSync(file) ? readFileSync(file, "utf8") : "";
}

/** In the page, this decodes and runs each case in the site's own worker. */
async function runAll({ cases, wasm, script }) {
  const module = await WebAssembly.compile(await (await fetch(wasm)).arrayBuffer());
  const run = ({ name, base64, input }) =>
    new Promise((resolve) => {
      const worker = new Worker(script);
      const lines = input.match(/[^\n]*\n|[^\n]+/g) ?? [];
      const call = (entry, text) => worker.postMessage({ module, entry, text });
      let output = "";
      worker.onmessage = ({ data }) => {
        const message = JSON.parse(data.text ?? "{}");
        if (message.answer) {
          call("run", JSON.stringify({ ...message.answer, mode: "interp", seed: 0 }));
        } else if (message.kind === "output") output += message.text;
        else if (message.kind === "waiting") call("run", lines.shift() ?? "");
        else if (data.kind !== "idle") {
          worker.terminate();
          const { problems, message: reason } = message.failure ?? { message: data.reason };
          resolve({ name, output, failure: problems?.[0]?.line ?? reason ?? null });
        }
      };
      call("answer", JSON.stringify({ task: "decode", name, base64 }));
    });
  const results = [];
  for (const each of cases) results.push(await run(each));
  return results;
}

test("the conformance cases give their results in WebAssembly @site", async ({ lamb }) => {
  test.slow();
  const all = filesUnder(["tests/conformance"], /\.(lsh|ly|duck|patito|roonie|japtor)$/);
  // The page holds one program and no folder, so it has no lamb.toml to follow.
  const paths = all.filter((path) => !existsSync(inProject(`${dirname(path)}/lamb.toml`)));
  expect(paths.length).toBeGreaterThan(200);
  const cases = paths.map((path) => ({
    name: basename(path),
    base64: readFileSync(inProject(path), "base64"),
    input: beside(path, "in"),
  }));
  const [wasm, script] = [/\.wasm$/, /\/worker.*\.js$/].map(
    (name) => `assets/${basename(asset(name))}`,
  );
  const expected = paths.map((path) => ({
    name: basename(path),
    output: beside(path, "out"),
    failure: Number(/\d+/.exec(beside(path, "fail"))) || null,
  }));
  expect(await lamb.page.evaluate(runAll, { cases, wasm, script })).toEqual(expected);
});

test("the wasm file is at most 1.5 MB gzipped @site", () => {
  expect(gzipSync(readFileSync(inProject(asset(/\.wasm$/)))).length).toBeLessThanOrEqual(1_500_000);
});

test("the page says that the JIT needs lamb serve @site", async ({ lamb, page }) => {
  await expect(page.getByRole("option", { name: "JIT (needs lamb serve)" })).toBeDisabled();
  await lamb.press("Compare");
  await expect(lamb.notice()).toContainText("The JIT needs lamb serve");
});

test("an endless loop meets the time limit, and is told where @site", async ({ lamb, page }) => {
  // The run's worker gets a clock that goes a hundred times as fast.
  await page.route(/\/worker.*\.js$/, async (route) => {
    const response = await route.fetch();
    const haste =
      "{ const now = performance.now.bind(performance); performance.now = () => 100 * now(); }";
    await route.fulfill({ response, body: haste + (await response.text()) });
  });
  await page.reload();
  await lamb.write("roonie", ENDLESS);
  await lamb.run();
  await expect(page.locator("#problems")).toContainText(/Line 4: .*30 s/);
});

test("a very deep program runs or gets a message, and the page goes on @site", async ({ lamb }) => {
  await lamb.upload(
    "deep.roonie",
    roonie(`print(${"1 + (\n".repeat(2400)}1${")\n".repeat(2400)});`),
  );
  await lamb.press("Run");
  await expect.poll(lamb.transcript).toMatch(/^2401$|nested too deeply/);
  await lamb.upload("sum.lsh", "+(1, 2)");
  expect(await lamb.run()).toBe("3\n");
});
