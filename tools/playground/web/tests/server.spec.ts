// The guards and limits of `lamb serve`, tested without a browser.

import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { WebSocket } from "ws";
import { ENDLESS, expect, roonie, test } from "./fixtures";
import { LAMB, startServer } from "./hosts";

const CATALOG = '{"task": "catalog"}';

async function statusOf(url, path, headers = {}, body = undefined) {
  const sent = request(url, { path, headers, method: body ? "POST" : "GET" }).end(body);
  const [response] = await once(sent, "response");
  sent.on("error", () => {}).destroy();
  return response.statusCode;
}

const connect = (url, headers = {}) => new WebSocket(`${url}internal/session`, { headers });

function start(url, text, mode = "jit") {
  const socket = connect(url);
  const events = [];
  socket.on("open", () =>
    socket.send(`${JSON.stringify({ language: "roonie", text, mode, seed: 0 })}\n`),
  );
  socket.on("message", (data) => events.push(JSON.parse(data)));
  const closed = once(socket, "close").then(([, reason]) => ({
    ...events.at(-1),
    reason: String(reason),
    output: events.map(({ text }) => text).join(""),
  }));
  return { socket, closed, started: once(socket, "message") };
}

test("it listens on the loopback address alone", ({ server }) => {
  const port = Number(new URL(server.url).port).toString(16).toUpperCase().padStart(4, "0");
  const tables = ["/proc/net/tcp", "/proc/net/tcp6"]
    .filter(existsSync)
    .map((path) => readFileSync(path, "utf8"));
  const listening = tables.join("").matchAll(new RegExp(`: (\\w+):${port} 0+:0000 0A`, "g"));
  expect([...listening].map(([, address]) => address)).toEqual(["0100007F"]);
});

test("a foreign Host or Origin is refused, on the WebSocket too", async ({ server: { url } }) => {
  const { port, origin } = new URL(url);
  for (const headers of [
    { host: `site.example:${port}` },
    { origin: "http://site.example" },
    { origin: "null" },
  ]) {
    expect(await statusOf(url, "/", headers)).toBe(403);
    expect(await statusOf(url, "/internal/question", headers, CATALOG)).toBe(403);
    expect(String(await once(connect(url, headers), "error"))).toContain("403");
  }
  expect(await statusOf(url, "/internal/question", { origin }, CATALOG)).toBe(200);
  expect(await statusOf(url, "/", { host: `localhost:${port}` })).toBe(200);
});

test("no path leads to a file on the disk", async ({ server: { url } }) => {
  for (const path of [
    "/package.json",
    "/../package.json",
    "/assets/../../package.json",
    `/${LAMB}`,
  ]) {
    expect(await statusOf(url, path)).toBe(404);
  }
});

test("a request that is too large or is nonsense is refused", async ({ server: { url } }) => {
  const large = " ".repeat((4 << 20) + 1);
  expect(await statusOf(url, "/internal/question", {}, large)).toBe(413);
  const { socket, closed } = start(url, roonie("print(1);") + large);
  socket.on("error", () => {});
  expect(
    await closed.then(
      ({ kind }) => kind,
      () => undefined,
    ),
  ).toBeUndefined();

  for (const body of [
    "",
    "{",
    '{"task": "other"}',
    '{"task": "check", "language": "cobol", "text": ""}',
  ]) {
    const reply = await (await fetch(`${url}internal/question`, { method: "POST", body })).json();
    expect(reply.failure.message).toMatch(/cannot read the request|no such language/);
  }
});

test("a fifth run is refused while four go on, and questions are still answered", async ({
  server,
}) => {
  const waiting = roonie("var int n;\nread(n);");
  const runs = [1, 2, 3, 4].map(() => start(server.url, waiting));
  await Promise.all(runs.map(({ started }) => started));
  expect((await start(server.url, waiting).closed).reason).toContain("busy");
  expect(await statusOf(server.url, "/internal/question", {}, CATALOG)).toBe(200);
  for (const { socket } of runs) socket.terminate();
  await expect.poll(server.runs).toEqual([]);
  expect((await start(server.url, roonie("print(1);")).closed).output).toBe("1");
});

for (const mode of ["jit", "interp"]) {
  test(`memory and output are limited on ${mode}`, async ({ server: { url } }) => {
    const recursion =
      "program test;\nfunction int f(int n) { return f(n) + 1; }\nmain { print(f(0)); }";
    const { failure } = await start(url, recursion, mode).closed;
    expect(failure.message).toBe("out of memory: the program needs more than its limit of 512M");
    expect(failure.report).not.toContain("--max-memory");

    const flood = await start(url, roonie('while (True) print("ñ.");'), mode).closed;
    expect(flood.failure.message).toContain("too much output");
    expect(flood.output).toBe("ñ.".repeat((1 << 20) / 3));
  });
}

test("time is limited, but waiting for input takes none", async ({ server: { url } }) => {
  const patient = start(
    url,
    roonie("var int n;\nread(n);\nwhile (n < 50000000) n = n + 1;\nprint(n);"),
    "interp",
  );
  await patient.started;
  const [polled, timed] = await Promise.all(
    ["jit", "timed_jit"].map((mode) => start(url, ENDLESS, mode).closed),
  );
  for (const ended of [polled, timed]) {
    expect(ended).toMatchObject({ output: "started\n", isOutOfTime: true });
    expect(ended.failure.message).toContain("its limit of 30 s");
  }
  expect(polled.failure.problems[0].line).toBe(4);
  patient.socket.send("49000000\n");
  expect(await patient.closed).toMatchObject({ output: "50000000", failure: null });
});

test("a run does not outlive a server that is killed", async () => {
  const server = await startServer();
  await start(server.url, ENDLESS).started;
  const [run] = server.runs();
  const isAlive = () => spawnSync("cat", [`/proc/${run}/cmdline`]).stdout.length > 0;
  expect(isAlive()).toBe(true);
  server.child.kill("SIGKILL");
  await expect.poll(isAlive).toBe(false);
});

test("a port that is taken gets an error with a way out", ({ server }) => {
  const { status, stderr } = spawnSync(LAMB, ["serve", "--port", new URL(server.url).port], {
    timeout: 20_000,
  });
  expect([status, String(stderr)]).toEqual([
    70,
    expect.stringContaining("choose another `--port`"),
  ]);
});

test("--open hands the address to the desktop", async () => {
  const folder = test.info().outputPath("bin");
  mkdirSync(folder);
  writeFileSync(`${folder}/xdg-open`, `#!/bin/sh\necho "$1" > "$0.opened"\n`, { mode: 0o755 });
  const { url, child } = await startServer(["--open"], { PATH: folder });
  const opened = `${folder}/xdg-open.opened`;
  await expect.poll(() => existsSync(opened) && readFileSync(opened, "utf8")).toBe(`${url}\n`);
  child.kill();
});
