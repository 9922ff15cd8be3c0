// Files come and go through the browser's own dialogs. The server never sees a path.

import { element } from "../dom";
import { ask } from "../compiler";

/** Base64 makes it a third larger, which must still fit in a request. */
const MAX_MIB = 2;

export interface OpenedFile {
  name: string;
  text: string;
  /** `null` if neither the name nor the content tells. */
  language: string | null;
}

export function chooseFile(): Promise<File | undefined> {
  const chooser = element("input", { type: "file" });
  return new Promise((resolve) => {
    chooser.onchange = chooser.oncancel = () => resolve(chooser.files?.[0]);
    chooser.click();
  });
}

/** Takes the files that are dropped anywhere, before the editor or the browser can read them. */
export function onDroppedFiles(dropped: (files: File[]) => void): void {
  const take = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.type === "drop") dropped([...event.dataTransfer.files]);
  };
  // A browser allows a drop only where the page has cancelled `dragover`.
  addEventListener("dragover", take, { capture: true });
  addEventListener("drop", take, { capture: true });
}

/** The compiler decodes the file, so that the page reads whatever `lamb run` does. */
export async function readFile(file: File): Promise<OpenedFile> {
  const { name, size } = file;
  if (size > MAX_MIB << 20)
    throw new Error(`${name} is larger than ${MAX_MIB} MiB, the most that the playground opens.`);
  return { name, ...(await ask("decode", { name, base64: await toBase64(file) })) };
}

export function download(name: string, content: string): void {
  // With a type that it knows, a browser may add that type's extension to the name.
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function withExtension(name: string, extension: string): string {
  return `${name.replace(/\.[^.]*$/, "")}.${extension}`;
}

export async function toBase64(blob: Blob): Promise<string> {
  const bytes = new Uint8Array(await blob.arrayBuffer());
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}
