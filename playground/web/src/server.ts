// The two ways to the compiler: a question with one answer, and a session that runs a program.

import type { Ending, Failure, Job, Questions, RunEvent } from "./protocol";

const MOST_REQUEST_BYTES = 4 << 20;
const UNREACHABLE = "The playground cannot reach lamb. Is `lamb serve` still running?";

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
  if (new Blob([line]).size > MOST_REQUEST_BYTES) {
    throw new Error("This is too large for the playground. `lamb run` takes larger programs.");
  }
  return line;
}

export async function ask<Task extends keyof Questions>(
  task: Task,
  question: Questions[Task][0],
  signal?: AbortSignal,
): Promise<Questions[Task][1]> {
  const body = encoded({ task, ...question });
  const response = await fetch("/internal/question", { method: "POST", body, signal }).catch(() => {
    throw new Error(UNREACHABLE);
  });
  if (!response.ok) throw new Error(await response.text());
  const reply = (await response.json()) as { answer: Questions[Task][1]; failure?: Failure };
  signal?.throwIfAborted();
  if (reply.failure) throw new Rejection(reply.failure);
  return reply.answer;
}

export interface Console {
  write(text: string): void;
  /** `null` ends the input. */
  readLine(): Promise<string | null>;
}

/** Aborting `signal` ends the program's process, and rejects. */
export function run(job: Job, console: Console, signal: AbortSignal): Promise<Ending> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const request = encoded(job);
    const socket = new WebSocket(`ws://${location.host}/internal/session`);
    const send = (line: string | null): void => {
      if (socket.readyState === WebSocket.OPEN) socket.send(line === null ? "" : `${line}\n`);
    };
    signal.addEventListener("abort", () => {
      socket.close();
      reject(new Error("Stopped"));
    });
    socket.onopen = () => socket.send(request);
    socket.onclose = ({ reason }) => reject(new Error(reason || UNREACHABLE));
    socket.onmessage = ({ data }: MessageEvent<string>) => {
      const event = JSON.parse(data) as RunEvent;
      switch (event.kind) {
        case "output":
          return console.write(event.text);
        case "waiting":
          return void console.readLine().then(send);
        case "ended":
          return resolve(event);
      }
    };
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
