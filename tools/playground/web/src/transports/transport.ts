// The interface that carries the protocol's lines. The build chooses `server.ts` or `wasm.ts`.

export interface Transport {
  /** Fetches whatever the other two need. `progressed` gets the share that has come, from 0 to 1. */
  load(progressed: (share: number) => void): Promise<void>;
  /** `line` is the whole question, and `task` its kind. */
  ask(task: string, line: string, signal?: AbortSignal): Promise<string>;
  open(job: string, failed: (error: Error) => void, received: (message: string) => void): Session;
}

export interface Session {
  /** A line of input, or nothing to end the input. */
  send(text: string): void;
  close(): void;
}

/** The compiler is out of reach for now, so the same question is worth asking again. */
export class Outage extends Error {}
