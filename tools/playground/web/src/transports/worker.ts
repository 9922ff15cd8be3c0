// Hosts lamb's WebAssembly. The other side is `tools/playground/wasm/src/boundary.rs`.

export interface ToWorker {
  module: WebAssembly.Module;
  /** `run` starts the worker's one run, and after that gives it input. */
  entry: "answer" | "run";
  text: string;
  /** The worker sends this number back when the call has returned. */
  serial: number;
}

export type FromWorker =
  | { kind: "message"; text: string }
  | { kind: "idle"; serial: number }
  | { kind: "crashed"; reason: string };

type Exports = Record<ToWorker["entry"], () => void> & { memory: WebAssembly.Memory };

const TOO_DEEP = "This program is nested too deeply for a browser. `lamb serve` can take it.";
const CRASHED =
  "lamb stopped unexpectedly. The program may need more memory than the browser gives.";

let lamb: Exports | undefined;
let next: Uint8Array | undefined;

function tell(message: FromWorker): void {
  postMessage(message);
}

/** An address arrives as a signed number, and the memory may have grown since the last call. */
function bytesAt(address: number, length: number): Uint8Array {
  return new Uint8Array(lamb?.memory.buffer ?? new ArrayBuffer(0), address >>> 0, length);
}

const worker = {
  next_length: (): number => next?.length ?? -1,
  take_next(address: number): void {
    if (next) bytesAt(address, next.length).set(next);
    next = undefined;
  },
  post(address: number, length: number): void {
    tell({ kind: "message", text: new TextDecoder().decode(bytesAt(address, length)) });
  },
  milliseconds: (): number => performance.now(),
};

onmessage = ({ data: { module, entry, text, serial } }: MessageEvent<ToWorker>) => {
  try {
    lamb ??= new WebAssembly.Instance(module, { worker }).exports as Exports;
    next = new TextEncoder().encode(text);
    lamb[entry]();
    tell({ kind: "idle", serial });
  } catch (error) {
    const isOverflow = /stack|recursion/i.test(String(error));
    tell({ kind: "crashed", reason: isOverflow ? TOO_DEEP : CRASHED });
  }
};
