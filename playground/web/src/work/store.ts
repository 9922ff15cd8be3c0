// JSON in one of the browser's storages, which may be full or turned off.

import { notify } from "../notices";

class Store {
  /** What the browser would not take. It lasts until the page closes. */
  private readonly unsaved = new Map<string, unknown>();

  /** Even naming a storage throws where it is turned off. */
  constructor(private readonly storage: () => Storage) {}

  get hasUnsaved(): boolean {
    return this.unsaved.size > 0;
  }

  keys(prefix: string): string[] {
    const all = new Set([
      ...(attempted(() => Object.keys(this.storage())) ?? []),
      ...this.unsaved.keys(),
    ]);
    return [...all].filter((key) => key.startsWith(prefix));
  }

  get(key: string): unknown {
    return (
      this.unsaved.get(key) ??
      attempted((): unknown => JSON.parse(this.storage().getItem(key) ?? "null"))
    );
  }

  set(key: string, value: unknown): void {
    try {
      this.storage().setItem(key, JSON.stringify(value));
      this.unsaved.delete(key);
    } catch {
      if (!this.unsaved.has(key)) {
        notify(
          "The browser's storage is full or turned off, so your work may not survive a reload. Use Save to keep it, or delete older work under Examples.",
        );
      }
      this.unsaved.set(key, value);
    }
  }

  /** That may make room for what was not saved. */
  remove(key: string): void {
    this.unsaved.delete(key);
    attempted(() => this.storage().removeItem(key));
    for (const [other, value] of [...this.unsaved]) this.set(other, value);
  }
}

function attempted<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

export const local = new Store(() => localStorage);
export const session = new Store(() => sessionStorage);
