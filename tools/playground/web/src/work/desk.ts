// Holds the open program: text in the editor, or blocks with their text beside them.

import type { Workspace } from "../blocks/workspace";
import { byId, button, element } from "../dom";
import { Editor } from "../editor";
import { messageOf, notify } from "../notices";
import { withCode } from "../prose";
import type { Catalog, Failure, Problem, Program, Row } from "../protocol";
import { BLOCKS, BLOCKS_LANGUAGE, type Draft, type SavedDraft } from "./draft";
import { withExtension } from "./files";
import { hasUnsaved } from "./library";
import { Storage } from "./storage";

export interface DeskEvents {
  /** Another piece of work has taken the place of the last. */
  switched(): void;
  changed(program: Program): void;
  pointed(line: number): void;
  pinned(line: number): void;
}

export class Desk {
  readonly editor: Editor;
  readonly storage: Storage;
  readonly examples: Draft[];
  /**
   * It is replaced by a new object whenever the text changes, so identity tells if it is current.
   */
  program: Program = { language: "", text: "" };
  draft: Draft = { mode: "", name: "", content: "" };
  private workspace?: Workspace;
  /** The blocks as they were last saved or shown, to tell a change from a mere click. */
  private knownXml = "";

  constructor(
    private readonly catalog: Catalog,
    private readonly events: DeskEvents,
  ) {
    this.examples = catalog.examples.map(({ file, language, text }) => ({
      mode: language ?? BLOCKS,
      name: file,
      content: text,
    }));
    this.storage = new Storage((draft) => this.isWorthKeeping(draft), {
      checked: (hasUnsaved) => (byId("unsaved").hidden = !hasUnsaved),
      deletedElsewhere: () =>
        notify("This program was deleted in another tab. It is kept again only if you edit it."),
    });
    this.editor = new Editor(byId("editor"), {
      edited: () => this.blocks || this.keep(this.editor.text),
      pointed: (line) => events.pointed(line),
      pinned: (line) => events.pinned(line),
    });
  }

  /** The block editor, while it is in use. */
  get blocks(): Workspace | undefined {
    return this.draft.mode === BLOCKS ? this.workspace : undefined;
  }

  /** The name of the program as text. */
  get textName(): string {
    return this.blocks ? withExtension(this.draft.name, BLOCKS_LANGUAGE) : this.draft.name;
  }

  hasMode(mode: unknown): mode is string {
    return mode === BLOCKS || this.catalog.languages.some(({ id }) => id === mode);
  }

  nameOf(mode: string): string {
    return this.catalog.languages.find(({ id }) => id === mode)?.name ?? "Roonie with blocks";
  }

  blank(mode: string, stem = "program"): Draft {
    const extension = this.catalog.languages.find(({ id }) => id === mode)?.extension ?? "xml";
    return { mode, name: `${stem}.${extension}`, content: mode === BLOCKS ? "<xml></xml>" : "" };
  }

  /** Goes back to the work in a mode. At first that is an example. */
  async resume(mode: string, isChosen: boolean): Promise<void> {
    const first = this.examples.find((example) => example.mode === mode) ?? this.blank(mode);
    try {
      await this.show(this.storage.draft(mode) ?? first, isChosen);
    } catch (error) {
      await this.show(first, isChosen);
      notify(`${messageOf(error)} It is kept under Examples.`);
    }
  }

  /** Shows other work. If it cannot be read, nothing changes. */
  async open(draft: Draft): Promise<void> {
    const before = this.storage.draft(draft.mode)?.content;
    await this.show(draft, true);
    if (before === draft.content || hasUnsaved()) return;
    if (this.storage.saved.some(({ content }) => content === before))
      notify("What you had here before is kept under Examples, with all your work.");
  }

  /** Shows a program that is not the user's, until `leaveSample` brings back theirs. */
  async showSample(draft: Draft): Promise<void> {
    await this.display(draft, () => (this.storage.showsSample = true));
  }

  async leaveSample(): Promise<void> {
    if (this.storage.showsSample) await this.resume(String(this.storage.mode), false);
  }

  /** A new name gets the language's extension, so that the saved file opens in that language. */
  rename(typed: string): void {
    const { mode } = this.draft;
    const stem = typed.trim();
    if (stem && stem !== this.draft.name) {
      const hasExtension = stem.toLowerCase().endsWith(this.blank(mode, "").name);
      this.draft = { ...this.draft, name: hasExtension ? stem : this.blank(mode, stem).name };
      this.program.name = this.textName;
      this.storage.update(this.draft);
    }
    byId<HTMLInputElement>("name").value = this.draft.name;
  }

  /** If the program is the one in view, an empty one takes its place. */
  async delete(draft: SavedDraft): Promise<void> {
    this.storage.delete(draft);
    if (this.storage.isShownDeleted) await this.show(this.blank(this.draft.mode), true);
  }

  async addBlocks(name: string, xml: string): Promise<void> {
    const { stacks } = await readBlocks(name, xml);
    this.blocks?.add(stacks);
  }

  /**
   * Applies any pending change of the blocks. Blockly reports changes late, so code that needs the
   * latest blocks calls this first.
   */
  catchUp(): void {
    const xml = this.blocks?.compactXml();
    if (xml === undefined || xml === this.knownXml) return;
    this.knownXml = xml;
    const text = this.blocks?.translate() ?? "";
    // Moving a stack is worth saving, but leaves the program as it was.
    const isSameProgram = text === this.editor.text;
    if (!isSameProgram) this.editor.replace(text);
    this.keep(xml, isSameProgram);
  }

  /** If blocks are unfinished, returns what they lack in place of the compiler's errors. */
  explained({ problems, isSyntax }: Failure): Problem[] {
    const faults = problems.length > 0 && this.blocks?.faults(isSyntax ? problems : []);
    return faults && faults.length > 0 ? faults : problems;
  }

  showProblems(problems: Problem[]): void {
    this.editor.underline(problems);
    this.blocks?.mark(problems);
    const items = problems.map((problem) => {
      const kind = problem.severity === "warning" ? "warning: " : "";
      const link = button("", () => {
        this.editor.moveTo(problem.from);
        if (this.blocks) this.blocks.reveal(problem);
        else this.editor.focus();
      });
      link.append(`Line ${problem.line}: ${kind}`, ...withCode(problem.message));
      return element("li", { class: problem.severity }, [
        link,
        ...problem.remarks.map((remark) => element("small", {}, withCode(remark))),
      ]);
    });
    byId("problems").replaceChildren(...items);
  }

  light(quad: Row | null): void {
    this.editor.light(quad);
    this.blocks?.light(quad);
  }

  private isWorthKeeping({ mode, content }: Draft): boolean {
    const isEmpty = mode === BLOCKS ? !/<[\w:]*block\b/.test(content) : content.trim() === "";
    return !isEmpty && !this.examples.some((example) => example.content === content);
  }

  private show(draft: Draft, isChosen: boolean): Promise<void> {
    return this.display(draft, () => this.storage.show(draft, isChosen));
  }

  /** `record` tells the storage, once it is certain that the draft can be shown. */
  private async display(draft: Draft, record: () => void): Promise<void> {
    const read = draft.mode === BLOCKS ? await readBlocks(draft.name, draft.content) : undefined;
    this.catchUp();
    this.showProblems([]);
    this.draft = { mode: draft.mode, name: draft.name, content: draft.content };
    record();
    byId<HTMLInputElement>("name").value = draft.name;
    byId<HTMLSelectElement>("mode").value = draft.mode;
    byId("way-back").hidden = draft.mode !== BLOCKS_LANGUAGE;
    byId("blocks").hidden = byId("translation").hidden = !read;
    byId(read ? "blocks" : "source").append(byId("problems"));
    if (read) {
      this.workspace ??= new read.Workspace(byId("workspace"), () => this.catchUp());
      this.workspace.show(read.stacks);
      this.knownXml = this.workspace.compactXml();
    }
    const marks = this.catalog.languages.find(({ id }) => id === draft.mode)?.commentMarks ?? [];
    this.editor.reset(this.blocks?.translate() ?? draft.content, Boolean(read), marks);
    this.events.switched();
    this.announce();
  }

  private keep(content: string, isSameProgram = false): void {
    this.draft = { ...this.draft, content };
    this.storage.update(this.draft);
    if (!isSameProgram) this.announce();
  }

  private announce(): void {
    this.program = {
      name: this.textName,
      language: this.blocks ? BLOCKS_LANGUAGE : this.draft.mode,
      text: this.editor.text,
    };
    this.events.changed(this.program);
  }
}

async function readBlocks(
  name: string,
  xml: string,
): Promise<{ Workspace: typeof Workspace; stacks: ReturnType<typeof Workspace.read> }> {
  const { Workspace } = await import("../blocks/workspace");
  try {
    return { Workspace, stacks: Workspace.read(xml) };
  } catch (error) {
    throw new Error(`The blocks in ${name} cannot be read: ${messageOf(error)}.`, { cause: error });
  }
}
