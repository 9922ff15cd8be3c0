// The two ways to serve the page: a real `lamb serve`, and a file server that knows nothing of lamb.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, resolve } from "node:path";

export const inProject = (path) => resolve(import.meta.dirname, "../../../..", path);
export const LAMB = process.env.LAMB ?? inProject("target/debug/lamb");
export const SITE = inProject("tools/playground/web/site");

export const filesUnder = (folders, pattern) =>
  folders
    .flatMap((folder) =>
      readdirSync(inProject(folder), { recursive: true }).map((name) => `${folder}/${name}`),
    )
    .filter((path) => pattern.test(path))
    .sort();

const SUB_PATH = "/~teacher/compilers/";
/** The media types that a browser requires. The wasm file gets none, as on many hosts. */
const MEDIA_TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

export async function startServer(flags = [], env = process.env, port = "0") {
  const child = spawn(LAMB, ["serve", "--port", port, ...flags], {
    env,
    stdio: ["ignore", "ignore", "pipe"],
  });
  const [greeting] = await once(child.stderr, "data");
  const url = /http:\S+/.exec(String(greeting))?.[0];
  if (!url) throw new Error(String(greeting));
  return { url, child, runs: () => runsOf(child.pid), close: () => child.kill() };
}

export async function startFileServer(folder = SITE, port = 0) {
  let stall = null;
  /** Sends only half of the files with such a name, until the returned function is called. */
  const stallHalfWay = (pattern) => {
    stall = { pattern, rests: [] };
    return () => stall.rests.forEach((send) => send());
  };
  const server = createServer((request, response) => {
    const { pathname } = new URL(request.url, "http://localhost");
    const file = pathname.slice(SUB_PATH.length) || "index.html";
    try {
      if (!pathname.startsWith(SUB_PATH)) throw new Error("outside the site");
      const body = readFileSync(resolve(folder, file));
      const type = MEDIA_TYPES[extname(file)];
      response.writeHead(200, type ? { "Content-Type": type } : {});
      if (!stall?.pattern.test(file)) return response.end(body);
      response.write(body.subarray(0, body.length >> 1));
      stall.rests.push(() => response.end(body.subarray(body.length >> 1)));
    } catch {
      response.writeHead(404).end();
    }
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${server.address().port}${SUB_PATH}`;
  return { url, stallHalfWay, close: () => server.close().closeAllConnections() };
}

/** The processes that are running a program for this server. */
function runsOf(server) {
  return readdirSync("/proc").filter((pid) => {
    try {
      const isChild = readFileSync(`/proc/${pid}/status`, "utf8").includes(`PPid:\t${server}\n`);
      return isChild && readFileSync(`/proc/${pid}/cmdline`, "utf8").includes("session");
    } catch {
      return false;
    }
  });
}
