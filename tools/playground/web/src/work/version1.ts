// Work that was saved under `lamb/1/`. It is read where it lies: a copy might not fit in the storage.
// An edit is saved as new work, so these keys change only when their owner deletes something.
// A program's id is its key, followed by its index if it is in the list of earlier work.

import { local } from "./store";

const PREFIX = "lamb/1/";
const MODE = `${PREFIX}mode`;
const DRAFT = `${PREFIX}draft/`;
const EARLIER = `${PREFIX}earlier`;

export function mode(): unknown {
  return local.get(MODE);
}

/** The id of what was open in a mode. */
export function draftId(mode: string): string {
  return DRAFT + mode;
}

export function owns(id: string): boolean {
  return id.startsWith(PREFIX);
}

export function ids(): string[] {
  return [...local.keys(DRAFT), ...earlier().map((_, index) => `${EARLIER}/${index}`)];
}

export function get(id: string): unknown {
  return id.startsWith(DRAFT) ? local.get(id) : earlier()[indexIn(id)];
}

export function set(id: string, value: unknown): void {
  if (id.startsWith(DRAFT)) local.set(id, value);
  else local.set(EARLIER, earlier().with(indexIn(id), value));
}

function indexIn(id: string): number {
  return Number(id.slice(`${EARLIER}/`.length));
}

function earlier(): unknown[] {
  const list = local.get(EARLIER);
  return Array.isArray(list) ? list : [];
}
