// Runs the compiler in the browser. One worker answers questions, and each run has its own, so that
// stopping it is ending that worker.

import { type Compiler, download, keepForOffline } from "./download";
import { Outage, type Transport } from "./transport";
import type { FromWorker, ToWorker } from "./worker";

const MAX_QUESTION_MS = 20_000;
/** A run normally stops itself at its time limit. This longer limit is for one that fails to. */
const MAX_RUN_MS = 35_000;
const OUT_OF_TIME = "This took longer than the playground allows.";

const EXAMPLES = import.meta.glob<string>(["../../../../../examples/*", "!**/*.{in,out,quads}"], {
  query: "?raw",
  import: "default",
  eager: true,
});
const MANUAL = import.meta.glob<string>("../../../../../docs/**/*.md", {
  query: "?raw",
  import: "default",
  eager: true,
});

let compiler: Compiler;

/** A web worker with a time limit. The time that it spends idle does not count. */
class Engine {
  private readonly worker = new Worker(compiler.script);
  private timer = 0;
  private deadline = 0;
  isEnded = false;
  leftMs = 0;
  received: (message: string) => void = () => {};
  failed: (error: Error) => void = () => {};

  constructor() {
    this.worker.onerror = () => this.fail(new Outage("The playground cannot start its compiler."));
    this.worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
      if (this.isEnded) return;
      if (data.kind === "crashed") this.fail(new Error(data.reason));
      else if (data.kind === "message") this.received(data.text);
      else if (data.serial === this.timer) {
        clearTimeout(this.timer);
        this.leftMs = this.deadline - performance.now();
      }
    };
  }

  call(entry: ToWorker["entry"], text: string): void {
    if (this.isEnded) return;
    const { module } = compiler;
    clearTimeout(this.timer);
    this.deadline = performance.now() + this.leftMs;
    this.timer = setTimeout(() => this.fail(new Error(OUT_OF_TIME)), this.leftMs);
    this.worker.postMessage({ module, entry, text, serial: this.timer } satisfies ToWorker);
  }

  end(): void {
    this.isEnded = true;
    clearTimeout(this.timer);
    this.worker.terminate();
  }

  private fail(error: Error): void {
    this.end();
    this.failed(error);
  }
}

let answerer: Engine | undefined;
let queue: Promise<unknown> = Promise.resolve();

function answer(line: string, signal?: AbortSignal): Promise<string> {
  return new Promise((received, failed) => {
    signal?.throwIfAborted();
    if (!answerer || answerer.isEnded) answerer = new Engine();
    Object.assign(answerer, { received, failed, leftMs: MAX_QUESTION_MS });
    answerer.call("answer", line);
  });
}

/** The examples and the manual come from the site's own files, and all else from the worker. */
export const transport: Transport = {
  async load(progressed) {
    compiler = await download(progressed);
    keepForOffline();
  },

  async ask(task, line, signal) {
    if (task === "manual") {
      const { page } = JSON.parse(line) as { page: string };
      return JSON.stringify({ answer: MANUAL[`../../../../../docs/${page}`] ?? null });
    }
    if (task === "catalog") {
      const examples = Object.entries(EXAMPLES).map(([path, text]) => [
        path.split("/").at(-1),
        text,
      ]);
      line = JSON.stringify({ task, examples });
    }
    const turn = queue.then(() => answer(line, signal));
    queue = turn.catch(() => {});
    return turn;
  },

  open(job, failed, received) {
    const engine = Object.assign(new Engine(), { received, failed, leftMs: MAX_RUN_MS });
    engine.call("run", job);
    return { send: (text) => engine.call("run", text), close: () => engine.end() };
  },
};
