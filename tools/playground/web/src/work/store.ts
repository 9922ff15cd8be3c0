// JSON in one of the browser's storages, which may be full or turned off.

class Store {
  /** The values that the browser refused to store. They stay here until there is room. */
  private readonly unsaved = new Map<string, string>();

  /** It takes a function, since even reading `localStorage` throws where storage is turned off. */
  constructor(private readonly storage: () => Storage) {}

  unsavedKeys(prefix: string): string[] {
    return [...this.unsaved.keys()].filter((key) => key.startsWith(prefix));
  }

  keys(prefix: string): string[] {
    const stored = attempted(() => Object.keys(this.storage())) ?? [];
    const all = new Set([...stored, ...this.unsaved.keys()]);
    return [...all].filter((key) => key.startsWith(prefix));
  }

  get(key: string): unknown {
    return attempted((): unknown =>
      JSON.parse(this.unsaved.get(key) ?? this.storage().getItem(key) ?? "null"),
    );
  }

  /** A value that is shorter than the one before may make room. */
  set(key: string, value: unknown): void {
    if (this.write(key, JSON.stringify(value))) this.retry();
  }

  remove(key: string): void {
    this.unsaved.delete(key);
    attempted(() => this.storage().removeItem(key));
    this.retry();
  }

  /** Tries again to store the values that the browser refused. */
  retry(): void {
    for (const [key, json] of [...this.unsaved]) this.write(key, json);
  }

  private write(key: string, json: string): boolean {
    try {
      this.storage().setItem(key, json);
      this.unsaved.delete(key);
      return true;
    } catch {
      this.unsaved.set(key, json);
      return false;
    }
  }
}

function attempted<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** `crypto.randomUUID` would need the site to be on HTTPS. */
export function freshId(): string {
  return crypto.getRandomValues(new BigUint64Array(1)).join();
}

export const local = new Store(() => localStorage);
export const session = new Store(() => sessionStorage);
