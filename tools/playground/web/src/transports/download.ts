// Downloads the static site's compiler. The page then holds all its code in memory, so it goes on
// working without a network, or after the site has been deployed again.

import wasm from "../../../../../target/wasm32-unknown-unknown/wasm/lamb_wasm.wasm?url";
import { Outage } from "./transport";
import script from "./worker.ts?worker&url";

/** The build fills this in. A host's `Content-Length` may be that of a compressed file. */
declare const WASM_BYTES: number;

export interface Compiler {
  module: WebAssembly.Module;
  /** The address of the worker's script, in memory. */
  script: string;
}

/** `progressed` gets the share that has come, from 0 to 1. */
export async function download(progressed: (share: number) => void): Promise<Compiler> {
  let received = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      progressed(Math.min(1, (received += chunk.length) / WASM_BYTES));
      output.enqueue(chunk);
    },
  });
  try {
    const [code, source] = await Promise.all([fetched(wasm), fetched(script)]);
    // Compiling the stream itself would need the host to send its media type.
    const bytes = await new Response(code.body?.pipeThrough(counter)).arrayBuffer();
    const blob = new Blob([await source.text()], { type: "text/javascript" });
    return { module: await WebAssembly.compile(bytes), script: URL.createObjectURL(blob) };
  } catch (cause) {
    throw new Outage("The playground cannot download its compiler. Is the network there?", {
      cause,
    });
  }
}

/** Only a secure page may have a service worker. Without one, only a reload needs the network. */
export function keepForOffline(): void {
  navigator.serviceWorker?.register("service-worker.js").catch(() => {});
}

async function fetched(address: string): Promise<Response> {
  const response = await fetch(address);
  if (!response.ok) throw new Error(response.statusText);
  return response;
}
