// Calls the compiler: `ask` for a question with one answer, and `run` for a run of a program.

import { transport } from "#transport";

import type { Ending, Failure, Job, Questions, Reply, RunEvent } from "./protocol";

const MAX_REQUEST_BYTES = 4 << 20;

/** The compiler has found a mistake. */
export class Rejection extends Error {
  constructor(readonly failure: Failure) {
    super(failure.message);
  }
}

function encoded(request: object): string {
  const wellFormed = (_: string, value: unknown): unknown =>
    typeof value === "string" ? value.toWellFormed() : value;
  const line = `${JSON.stringify(request, wellFormed)}\n`;
  if (new Blob([line]).size > MAX_REQUEST_BYTES) {
    throw new Error("This is too large for the playground. `lamb run` takes larger programs.");
  }
  return line;
}

export async function ask<Task extends keyof Questions>(
  task: Task,
  question: Questions[Task][0],
  signal?: AbortSignal,
): Promise<Questions[Task][1]> {
  const text = await transport.ask(task, encoded({ task, ...question }), signal);
  const reply = JSON.parse(text) as Reply<Questions[Task][1]>;
  signal?.throwIfAborted();
  if (reply.failure) throw new Rejection(reply.failure);
  return reply.answer;
}

export interface Console {
  write(text: string): void;
  /** `null` ends the input. */
  readLine(): Promise<string | null>;
}

/** Aborting `signal` ends the program, and rejects. */
export function run(job: Job, console: Console, signal: AbortSignal): Promise<Ending> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const session = transport.open(encoded(job), reject, (message) => {
      const event = JSON.parse(message) as RunEvent;
      switch (event.kind) {
        case "output":
          return console.write(event.text);
        case "waiting":
          return void console
            .readLine()
            .then((line) => session.send(line === null ? "" : `${line}\n`));
        case "ended":
          resolve(event);
          return session.close();
      }
    });
    signal.addEventListener("abort", () => {
      reject(new Error("Stopped"));
      session.close();
    });
  });
}

/** Runs a task after a pause. A newer one cancels the one before, whether it waits or runs. */
export class Latest {
  private controller = new AbortController();

  schedule(pauseMs: number, task: (signal: AbortSignal) => Promise<void>): void {
    this.cancel();
    const { signal } = (this.controller = new AbortController());
    setTimeout(() => signal.aborted || void task(signal), pauseMs);
  }

  cancel(): void {
    this.controller.abort();
  }
}
