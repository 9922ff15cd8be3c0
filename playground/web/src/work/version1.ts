// Work that was saved under `lamb/1/`. It is read where it lies: a copy might not fit in the storage.
// An edit is saved as new work, so these keys change only when their owner deletes something.

import { type Draft, isDraft, type SavedDraft } from "./draft";
import { local } from "./store";

const [MODE, DRAFT, EARLIER] = ["lamb/1/mode", "lamb/1/draft/", "lamb/1/earlier"];

export function mode(): unknown {
  return local.get(MODE);
}

export function draft(mode: string): Draft | undefined {
  const found = local.get(DRAFT + mode);
  return isDraft(found) ? found : undefined;
}

/** A mode's own draft has no time, and gets 0. */
export function saved(): SavedDraft[] {
  const drafts = local.keys(DRAFT).flatMap((key) => {
    const found = local.get(key);
    return isDraft(found) ? [{ ...found, time: 0, remove: () => local.remove(key) }] : [];
  });
  const replaced = earlier().map((found) => {
    const others = (): Draft[] =>
      earlier().filter((other) => JSON.stringify(other) !== JSON.stringify(found));
    return { time: 0, ...found, remove: () => local.set(EARLIER, others()) };
  });
  return [...drafts, ...replaced];
}

function earlier(): Draft[] {
  const list = local.get(EARLIER);
  return Array.isArray(list) ? list.filter(isDraft) : [];
}
