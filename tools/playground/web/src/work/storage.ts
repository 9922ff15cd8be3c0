// What this tab has open, and how its edits reach the library. A tab changes a saved program only
// if no other tab holds it. Otherwise its edit becomes a new program, and both are kept.
// Users' browsers hold these keys and shapes, so every later version must go on reading them.
//
//   localStorage    lamb/2/last   a place: where a new tab starts
//   sessionStorage  lamb/2/tab    a place: where this tab is

import { type Draft, isDraft, isSame, type SavedDraft } from "./draft";
import { heldElsewhere, hold } from "./holds";
import * as library from "./library";
import { local, session } from "./store";
import * as version1 from "./version1";

const LAST = "lamb/2/last";
const TAB = "lamb/2/tab";

/** A tab's current mode, and the program that is open in each mode. */
interface Place {
  mode?: unknown;
  drafts: Record<string, Opened | undefined>;
}

/**
 * An open program. It has an id if it is saved. The tab keeps its own copy, in case the saved one
 * is lost.
 */
type Opened = Draft & { id?: string };

export interface StorageEvents {
  /** Called after each change, with whether the browser has refused to store any work. */
  checked(hasUnsaved: boolean): void;
  /** Another tab has deleted the program that this one shows. */
  deletedElsewhere(): void;
}

export class Storage {
  private readonly place: Place = startingPlace();
  private wasDeleted = false;
  /** Whether the tab shows a sample, in front of its place. A sample is stored only once edited. */
  showsSample = false;

  constructor(
    private readonly isWorthKeeping: (draft: Draft) => boolean,
    private readonly events: StorageEvents,
  ) {
    this.restore();
    this.remember(false);
    addEventListener("storage", () => this.follow());
    // A page that comes back from the browser's history has released what it held.
    addEventListener("pageshow", () => {
      this.follow();
      this.remember(false);
    });
  }

  get mode(): unknown {
    return this.place.mode;
  }

  /** The newest first. Version 1 also saved examples and empty programs, which are left out. */
  get saved(): SavedDraft[] {
    return library.all().filter((draft) => !version1.owns(draft.id) || this.isWorthKeeping(draft));
  }

  get isShownDeleted(): boolean {
    return !this.showsSample && isDeleted(this.place.drafts[String(this.mode)]);
  }

  draft(mode: string): Draft | undefined {
    const opened = this.place.drafts[mode];
    if (isDeleted(opened)) return undefined;
    return opened ?? library.find(version1.draftId(mode));
  }

  /** Records that this tab shows `draft`. Only if the user chose it will new tabs start there. */
  show(draft: Draft, isChosen: boolean): void {
    const before = this.place.drafts[draft.mode];
    this.place.mode = draft.mode;
    this.showsSample = false;
    if (!before || !isSame(before, draft) || !isIntact(before))
      this.place.drafts[draft.mode] = this.kept(draft);
    this.remember(isChosen);
  }

  /** Saves an edit. It overwrites the earlier version only if no other tab has that open. */
  update({ mode, name, content }: Draft): void {
    const draft: Opened = { mode, name, content };
    const ownId = this.showsSample ? undefined : idIfOwn(this.place.drafts[mode]);
    this.place.mode = mode;
    this.showsSample = false;
    if (this.isWorthKeeping(draft)) {
      if (ownId) library.write(ownId, draft);
      draft.id = ownId ?? library.add(draft);
    } else if (ownId) library.discard(ownId);
    this.place.drafts[mode] = draft;
    joinTwin(draft);
    this.remember(true);
  }

  /** Adds those programs that are not here yet, and tells how many that was. */
  addAll(drafts: Omit<SavedDraft, "id">[]): number {
    const present = this.saved;
    const missing = drafts.filter((draft) => !present.some((other) => isSame(other, draft)));
    for (const draft of missing) library.add(draft, draft.time);
    this.remember(false);
    return missing.length;
  }

  /** Deletes a program, unless another tab has changed it since the user saw it. */
  delete(draft: SavedDraft): void {
    if (isIntact(draft)) library.deleteForGood(draft.id);
    else if (library.find(draft.id))
      throw new Error(`Another tab has just changed ${draft.name}, so it is not deleted.`);
    this.remember(false);
  }

  /** The page is going away, so other tabs may change what it held. */
  release(): void {
    hold([]);
  }

  /**
   * Reacts to another tab, which may have freed space, deleted a program, or changed one that is
   * open here.
   */
  private follow(): void {
    local.retry();
    if (this.isShownDeleted && !this.wasDeleted) this.events.deletedElsewhere();
    this.wasDeleted = this.isShownDeleted;
    if (this.restore()) this.remember(false);
    this.events.checked(library.hasUnsaved());
  }

  /** Saves again whatever is open here and missing from the library, and tells if anything was. */
  private restore(): boolean {
    const lost = this.opened().filter(
      (opened) => this.isWorthKeeping(opened) && !isIntact(opened) && !isDeleted(opened),
    );
    for (const opened of lost) this.place.drafts[opened.mode] = this.kept(opened);
    return lost.length > 0;
  }

  private kept({ mode, name, content }: Draft): Opened {
    const draft = { mode, name, content };
    return this.isWorthKeeping(draft) ? { ...draft, id: library.include(draft) } : draft;
  }

  private opened(): Opened[] {
    return Object.values(this.place.drafts).filter((opened) => opened !== undefined);
  }

  private remember(isChosen: boolean): void {
    hold(this.opened().flatMap(({ id }) => id ?? []));
    session.set(TAB, this.place);
    if (isChosen) {
      // A saved draft is stored here by its id alone, so that its text takes space only once.
      const mode = String(this.mode);
      const opened = this.place.drafts[mode];
      const drafts = {
        ...asRawPlace(local.get(LAST))?.drafts,
        [mode]: opened?.id ? { id: opened.id } : opened,
      };
      local.set(LAST, { mode, drafts });
    }
    this.wasDeleted = this.isShownDeleted;
    this.events.checked(library.hasUnsaved());
  }
}

/** Whether the library has this very draft under its id. */
function isIntact(opened: Opened): boolean {
  const saved = opened.id === undefined ? undefined : library.find(opened.id);
  return saved !== undefined && isSame(saved, opened);
}

function isDeleted(opened: Opened | undefined): boolean {
  return opened?.id !== undefined && library.isDeleted(opened.id);
}

/** The id of a saved program that this tab may change. */
function idIfOwn(opened: Opened | undefined): string | undefined {
  if (opened?.id === undefined || version1.owns(opened.id)) return undefined;
  return isIntact(opened) && !heldElsewhere().includes(opened.id) ? opened.id : undefined;
}

/**
 * Drops a program's own copy if another tab holds the very same program. A copy that no tab holds is
 * not joined, since the next edit would overwrite it.
 */
function joinTwin(opened: Opened): void {
  const twin = heldElsewhere().find((id) => isIntact({ ...opened, id }));
  if (twin === undefined) return;
  const own = idIfOwn(opened);
  if (own === undefined) return;
  library.discard(own);
  opened.id = twin;
}

/** The mode saved by version 1 applies only until the user chooses or types something new. */
function startingPlace(): Place {
  const tab = asPlace(session.get(TAB));
  const last = asPlace(local.get(LAST));
  const hasWork = Object.values(tab?.drafts ?? {}).some((opened) => opened?.id);
  if (!last && !hasWork && version1.mode()) return { mode: version1.mode(), drafts: {} };
  return tab ?? last ?? { drafts: {} };
}

function asRawPlace(value: unknown): Place | undefined {
  const { drafts } = (value ?? {}) as Partial<Place>;
  return typeof drafts === "object" && drafts ? (value as Place) : undefined;
}

/** Reads a stored place. Each bare id is replaced by its draft, or left out if that is gone. */
function asPlace(value: unknown): Place | undefined {
  const place = asRawPlace(value);
  if (!place) return undefined;
  const drafts: Place["drafts"] = {};
  for (const [mode, entry] of Object.entries(place.drafts)) {
    const id = String(entry?.id);
    const opened: Opened | undefined = isDraft(entry) ? entry : library.find(id);
    if (opened && !isDeleted(opened))
      drafts[mode] = { mode, name: opened.name, content: opened.content, id: opened.id };
  }
  return { mode: place.mode, drafts };
}
