// A piece of work, as it is saved, linked to and opened.

/** The mode of the block editor. Every other mode is the id of a language. */
export const BLOCKS = "blocks";
export const BLOCKS_LANGUAGE = "roonie";

export interface Draft {
  mode: string;
  /** The file name to save it under. */
  name: string;
  /** Source text, or for blocks their XML. */
  content: string;
}

export interface SavedDraft extends Draft {
  /** When it was last changed, or 0 if that is not known. */
  time: number;
  id: string;
}

export function isSame(one: Draft, other: Draft): boolean {
  return one.mode === other.mode && one.name === other.name && one.content === other.content;
}

export function isDraft(value: unknown): value is Draft {
  const { mode, name, content } = (value ?? {}) as Partial<Draft>;
  return [mode, name, content].every((field) => typeof field === "string");
}
