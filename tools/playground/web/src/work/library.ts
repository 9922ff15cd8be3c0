// All the programs that the browser keeps. Each has a key of its own, `lamb/2/work/ID`.
// Users' browsers hold these keys and shapes, so every later version must go on reading them.

import { type Draft, isDraft, isSame, type SavedDraft } from "./draft";
import { freshId, local } from "./store";
import * as version1 from "./version1";

const WORK = "lamb/2/work/";
/** A tombstone that replaces a deleted program, so that a tab can tell deletion from loss. */
const DELETED = { isDeleted: true };

let hasAskedToPersist = false;

/** The newest first. */
export function all(): SavedDraft[] {
  const ids = [...local.keys(WORK).map((key) => key.slice(WORK.length)), ...version1.ids()];
  return ids.flatMap((id) => find(id) ?? []).sort((one, other) => other.time - one.time);
}

export function find(id: string): SavedDraft | undefined {
  const found = get(id);
  if (!isDraft(found)) return undefined;
  const { mode, name, content, time = 0 } = found as Draft & { time?: number };
  return { mode, name, content, time, id };
}

export function isDeleted(id: string): boolean {
  return (get(id) as Partial<typeof DELETED> | undefined)?.isDeleted === true;
}

/** Whether some program is only in this page's memory, since the browser would not take it. */
export function hasUnsaved(): boolean {
  return local.unsavedKeys(WORK).some((key) => isDraft(local.get(key)));
}

/** Saves a program under a new id, which it returns. */
export function add(draft: Draft, time: number = Date.now()): string {
  const id = freshId();
  write(id, draft, time);
  return id;
}

/**
 * Saves a program unless it is there already, and returns its id. Tabs that do this at the same moment
 * cannot see each other's copies, so the id comes from the program, and they all write the same key.
 */
export function include(draft: Draft): string {
  const known = all().find((other) => isSame(other, draft));
  if (known) return known.id;
  let hash = 0;
  for (const character of `${draft.mode}/${draft.name}/${draft.content}`)
    hash = (Math.imul(hash, 31) + character.charCodeAt(0)) >>> 0;
  while (get(String(hash))) hash++;
  write(String(hash), draft);
  return String(hash);
}

export function write(id: string, { mode, name, content }: Draft, time: number = Date.now()): void {
  local.set(WORK + id, { mode, name, content, time });
  // Otherwise a browser may drop the storage unasked. Only a secure page has `navigator.storage`.
  if (!hasAskedToPersist) void navigator.storage?.persist();
  hasAskedToPersist = true;
}

/** Drops a program that has been edited down to nothing worth keeping. */
export function discard(id: string): void {
  local.remove(WORK + id);
}

export function deleteForGood(id: string): void {
  if (version1.owns(id)) version1.set(id, DELETED);
  else local.set(WORK + id, DELETED);
}

function get(id: string): unknown {
  return version1.owns(id) ? version1.get(id) : local.get(WORK + id);
}
