// Work kept in the browser: a draft for each mode, and the drafts that others have replaced.
// Users' browsers hold these keys and shapes, so every later version must go on reading them.

import { notify } from "../notices";
import type { Draft } from "./draft";

const PREFIX = "lamb/1/";
export const MOST_EARLIER = 20;

export type EarlierDraft = Draft & { time: number };

export class Storage {
  /** What the browser would not take. It lasts until the page closes. */
  private readonly unsaved = new Map<string, unknown>();
  /** Each mode's content as this tab last saw it. */
  private readonly seen = new Map<string, string | undefined>();

  constructor(private readonly isWorthKeeping: (draft: Draft) => boolean) {}

  get mode(): unknown {
    return this.get("mode");
  }

  set mode(mode: string) {
    this.set("mode", mode);
  }

  get earlier(): EarlierDraft[] {
    const list = this.get("earlier");
    return Array.isArray(list) ? (list.filter(isDraft) as EarlierDraft[]) : [];
  }

  draft(mode: string): Draft | undefined {
    const draft = this.stored(mode);
    this.seen.set(mode, draft?.content);
    return draft;
  }

  /** Saves an edit. If another tab has saved something else meanwhile, that is kept too. */
  update(draft: Draft): void {
    if (this.stored(draft.mode)?.content === this.seen.get(draft.mode)) this.write(draft);
    else this.replace(draft);
  }

  /** Says whether it moved another draft to the earlier ones. */
  replace(draft: Draft): boolean {
    const old = this.stored(draft.mode);
    const keeps = old !== undefined && old.content !== draft.content && this.isWorthKeeping(old);
    if (keeps) {
      const others = this.earlier.filter(
        ({ mode, content }) => mode !== old.mode || content !== old.content,
      );
      this.set("earlier", [{ ...old, time: Date.now() }, ...others].slice(0, MOST_EARLIER));
    }
    this.write(draft);
    return keeps;
  }

  private write(draft: Draft): void {
    this.seen.set(draft.mode, draft.content);
    this.set(`draft/${draft.mode}`, draft);
  }

  private stored(mode: string): Draft | undefined {
    const draft = this.get(`draft/${mode}`);
    return isDraft(draft) ? draft : undefined;
  }

  private get(key: string): unknown {
    try {
      return this.unsaved.get(key) ?? JSON.parse(localStorage.getItem(PREFIX + key) ?? "null");
    } catch {
      return null;
    }
  }

  private set(key: string, value: unknown): void {
    try {
      localStorage.setItem(PREFIX + key, JSON.stringify(value));
      this.unsaved.delete(key);
    } catch {
      if (!this.unsaved.has(key)) {
        notify(
          "The browser's storage is full or turned off, so your work may not survive a reload. Use Save to keep it.",
        );
      }
      this.unsaved.set(key, value);
    }
  }
}

function isDraft(value: unknown): value is Draft {
  const { mode, name, content } = (value ?? {}) as Partial<Draft>;
  return [mode, name, content].every((field) => typeof field === "string");
}
