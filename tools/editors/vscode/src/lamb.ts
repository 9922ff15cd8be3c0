// Finds and runs the lamb program. This file does not depend on VS Code.

import { execFile } from "node:child_process";
import { statSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, isAbsolute, join } from "node:path";
import process from "node:process";

export const HOW_TO_INSTALL =
  "Install it with 'pipx install' and a wheel from your instructor, or with " +
  "'cargo install --locked --path .' in its source folder.";

const MAX_OUTPUT_BYTES = 256 << 20;

/**
 * The full path of lamb. A relative one is never used, since it would let a folder that someone has
 * opened choose what runs.
 */
export function findLamb(setting: string): string | undefined {
  const home = homedir();
  // An editor that was started from the desktop may lack the folders that a shell adds.
  const usual = [join(home, ".local", "bin"), join(home, ".cargo", "bin")];
  const folders = [...(process.env.PATH ?? "").split(delimiter), ...usual];
  const wanted = setting.replace(/^~(?=[\\/])/, () => home) || "lamb";
  const places = isAbsolute(wanted) ? [wanted] : folders.map((folder) => join(folder, wanted));
  const endings = process.platform === "win32" ? [".exe", ""] : [""];
  return places
    .flatMap((place) => endings.map((ending) => place + ending))
    .find((path) => isAbsolute(path) && isFile(path));
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Returns the quadruples of a program, or else lamb's errors about it. */
export function quadruples(lamb: string, language: string, text: string): Promise<string> {
  const words = ["emit", "quads", "--lang", language, "-"];
  const options = { maxBuffer: MAX_OUTPUT_BYTES, env: { ...process.env, NO_COLOR: "1" } };
  return new Promise((resolve) => {
    const child = execFile(lamb, words, options, (error, output, errors) => {
      resolve(error ? errors || error.message : output);
    });
    // If lamb ends before it has read everything, its errors say why.
    child.stdin?.on("error", () => undefined).end(text);
  });
}
