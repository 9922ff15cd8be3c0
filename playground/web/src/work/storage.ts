// Work kept in the browser. Each program has a key of its own, and stays until its owner deletes it.
// Users' browsers hold these keys and shapes, so every later version must go on reading them.
//
//   localStorage    lamb/2/work/ID   a draft with its `time`
//                   lamb/2/last      a place: where a new tab starts
//   sessionStorage  lamb/2/tab       a place: where this tab is

import { type Draft, isDraft, type SavedDraft } from "./draft";
import { local, session } from "./store";
import * as version1 from "./version1";

const [WORK, LAST, TAB] = ["lamb/2/work/", "lamb/2/last", "lamb/2/tab"];

/** A mode, and what is open in each. */
interface Place {
  mode?: unknown;
  drafts: Record<string, Opened | undefined>;
}

/** It has an id once it is saved. A tab keeps its own copy, since another may change the saved one. */
type Opened = Draft & { id?: string };

export class Storage {
  private readonly place: Place;

  constructor(private readonly isWorthKeeping: (draft: Draft) => boolean) {
    const [tab, last] = [session.get(TAB), local.get(LAST)].map(asPlace);
    const older = version1.mode() ? { mode: version1.mode(), drafts: {} } : undefined;
    this.place = (last ? (tab ?? last) : (older ?? tab)) ?? { drafts: {} };
    this.rescue();
    addEventListener("storage", ({ newValue }) => newValue === null || this.rescue());
  }

  get mode(): unknown {
    return this.place.mode;
  }

  /** The newest first. */
  get saved(): SavedDraft[] {
    const own = local.keys(WORK).flatMap((key) => {
      const draft = local.get(key);
      if (!isDraft(draft)) return [];
      const time = (draft as Partial<SavedDraft>).time ?? 0;
      return [{ ...draft, time, remove: () => this.remove(key.slice(WORK.length)) }];
    });
    const all = [...own, ...version1.saved().filter(this.isWorthKeeping)];
    return all.sort((one, other) => other.time - one.time);
  }

  draft(mode: string): Draft | undefined {
    const opened = this.place.drafts[mode];
    return isDraft(opened) ? opened : version1.draft(mode);
  }

  /** This tab shows a draft now. Only a user's own choice decides where new tabs start. */
  show({ mode, name, content }: Draft, isChosen: boolean): void {
    const [draft, before] = [{ mode, name, content }, this.place.drafts[mode]];
    const isSame = (other: unknown): boolean =>
      isDraft(other) && other.mode === mode && other.name === name && other.content === content;
    this.place.mode = mode;
    if (!isSame(before)) {
      const id = local
        .keys(WORK)
        .find((key) => isSame(local.get(key)))
        ?.slice(WORK.length);
      const isNew = !id && this.isWorthKeeping(draft) && !version1.saved().some(isSame);
      this.place.drafts[mode] = isNew ? this.written(draft) : { ...draft, id };
    }
    this.remember(isChosen);
  }

  /** Saves an edit, in place of what this tab had before and of nothing else. */
  update({ mode, name, content }: Draft): void {
    const [draft, before] = [{ mode, name, content }, this.place.drafts[mode]];
    const id = before && !this.isOverwritten(before) ? before.id : undefined;
    const isKept = this.isWorthKeeping(draft);
    if (id && !isKept) local.remove(WORK + id);
    this.place.drafts[mode] = isKept ? this.written(draft, id) : draft;
    this.remember(true);
  }

  private remove(id: string): void {
    local.remove(WORK + id);
    for (const opened of Object.values(this.place.drafts)) if (opened?.id === id) delete opened.id;
    this.remember(true);
  }

  /** If another tab has edited a program that is open here, both versions are kept. */
  private rescue(): void {
    for (const opened of Object.values(this.place.drafts)) {
      if (!isDraft(opened) || !this.isOverwritten(opened)) continue;
      this.place.drafts[opened.mode] = this.written(opened);
      this.remember(false);
    }
  }

  private isOverwritten({ id, content }: Opened): boolean {
    const saved = id && local.get(WORK + id);
    return isDraft(saved) && saved.content !== content;
  }

  private written({ mode, name, content }: Draft, id = freshId()): Opened {
    local.set(WORK + id, { mode, name, content, time: Date.now() });
    return { mode, name, content, id };
  }

  private remember(isChosen: boolean): void {
    session.set(TAB, this.place);
    if (!isChosen) return;
    // A saved draft is known there by its id alone, so that it takes its room once.
    const { mode } = this.place;
    const opened = this.place.drafts[String(mode)];
    const drafts = {
      ...asRawPlace(local.get(LAST))?.drafts,
      [String(mode)]: opened?.id ? { id: opened.id } : opened,
    };
    local.set(LAST, { mode, drafts });
  }
}

function asRawPlace(value: unknown): Place | undefined {
  const { drafts } = (value ?? {}) as Partial<Place>;
  return typeof drafts === "object" && drafts ? (value as Place) : undefined;
}

/** With each bare id replaced by its draft. */
function asPlace(value: unknown): Place | undefined {
  const place = asRawPlace(value);
  const drafts = Object.entries(place?.drafts ?? {}).map(([mode, opened]) => {
    const id = opened?.id;
    return [mode, isDraft(opened) ? opened : { ...(local.get(WORK + id) as Draft), id }] as const;
  });
  return place && { mode: place.mode, drafts: Object.fromEntries(drafts) };
}

/** `crypto.randomUUID` would need the site to be on HTTPS. */
function freshId(): string {
  return crypto.getRandomValues(new BigUint64Array(1)).join();
}
