// All of a browser's work as one file: JSON in UTF-8, `{format: "lamb-work", version: 1, work}`.
// Users hold such files, so every later version must go on reading them.

import { isDraft, type SavedDraft } from "./draft";

export const BACKUP_NAME = "lamb-work.json";
const FORMAT = "lamb-work";
const VERSION = 1;
/** No program starts like this, so a backup is recognised whatever its name. */
const START = new RegExp(`^\\s*\\{\\s*"format"\\s*:\\s*"${FORMAT}"`);
const START_BYTES = 100;

type Entry = Omit<SavedDraft, "id">;

export function writeBackup(drafts: SavedDraft[]): string {
  const work = drafts.map(({ mode, name, content, time }) => ({ mode, name, content, time }));
  return `${JSON.stringify({ format: FORMAT, version: VERSION, work }, null, 2)}\n`;
}

export async function isBackup(file: File): Promise<boolean> {
  return START.test(await file.slice(0, START_BYTES).text());
}

/** Returns all the programs, or throws without returning any. */
export async function readBackup(file: File): Promise<Entry[]> {
  const damaged = new Error(`${file.name} is damaged, so none of its work was added.`);
  const bytes = await file.arrayBuffer();
  let backup: { version?: unknown; work?: unknown };
  try {
    backup = JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes)) as typeof backup;
  } catch {
    throw damaged;
  }
  const { version, work } = backup;
  if (typeof version === "number" && version > VERSION)
    throw new Error(`${file.name} needs a newer version of lamb.`);
  if (version !== VERSION || !Array.isArray(work) || !work.every(isEntry)) throw damaged;
  return work;
}

function isEntry(value: unknown): value is Entry {
  return isDraft(value) && typeof (value as Partial<Entry>).time === "number";
}
