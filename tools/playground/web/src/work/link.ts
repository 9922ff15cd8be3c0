// A link carries a program in its fragment, which a browser sends to no server:
// `#v1/MODE/DATA`, where DATA is the UTF-8 content in zlib's format and then in base64url.
// Users hold such links, so every later version must go on reading them.

import type { Draft } from "./draft";
import { toBase64 } from "./files";

const VERSION = "v1";
/** A short link can unpack to a thousand times its length. */
const MAX_BYTES = 4 << 20;

export async function linkTo({ mode, content }: Draft): Promise<string> {
  const packed = new Blob([content]).stream().pipeThrough(new CompressionStream("deflate"));
  const base64 = await toBase64(await new Response(packed).blob());
  const data = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return `${location.origin}${location.pathname}#${VERSION}/${mode}/${data}`;
}

export async function readLink(fragment: string): Promise<Omit<Draft, "name">> {
  // A link in a sentence is often copied with the full stop or the bracket that follows it.
  const [version = "", mode = "", data = ""] = fragment.replace(/^#|[^#\w/-].*/gs, "").split("/");
  if (version !== VERSION) {
    throw new Error(
      /^v\d+$/.test(version)
        ? "This link needs a newer version of lamb."
        : "This link carries no program.",
    );
  }
  let size = 0;
  const bounded = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      if ((size += chunk.length) > MAX_BYTES) output.error();
      else output.enqueue(chunk);
    },
  });
  try {
    const bytes = Uint8Array.from(atob(data.replaceAll("-", "+").replaceAll("_", "/")), (byte) =>
      byte.charCodeAt(0),
    );
    const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    return { mode, content: await new Response(unpacked.pipeThrough(bounded)).text() };
  } catch {
    throw new Error(
      size > MAX_BYTES
        ? "The program in this link is too large for the playground."
        : "This link is damaged. It may have been cut short when it was copied.",
    );
  }
}
