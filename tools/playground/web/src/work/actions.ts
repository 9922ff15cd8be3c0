// What the buttons for files, links and blocks do.

import { ask, Rejection } from "../compiler";
import { element, hint } from "../dom";
import { messageOf, notify, showDialog } from "../notices";
import { BACKUP_NAME, isBackup, readBackup, writeBackup } from "./backup";
import type { Desk } from "./desk";
import { BLOCKS, BLOCKS_LANGUAGE, type Draft } from "./draft";
import { chooseFile, download, type OpenedFile, readFile, withExtension } from "./files";
import { linkTo, readLink } from "./link";

/** Starts an empty program, under a name that no saved one has. */
export async function startNew(desk: Desk): Promise<void> {
  const taken = new Set(desk.storage.saved.map(({ name }) => name));
  let draft = desk.blank(desk.draft.mode);
  for (let number = 2; taken.has(draft.name); number++)
    draft = desk.blank(draft.mode, `program${number}`);
  await desk.open(draft);
  if (!desk.blocks) desk.editor.focus();
}

export async function openChosenFile(desk: Desk): Promise<void> {
  const file = await chooseFile();
  if (file) await openFiles(desk, [file]);
}

/**
 * Saves each file's program, and shows the last. A file that is refused does not stop the others.
 */
export async function openFiles(desk: Desk, files: File[]): Promise<void> {
  const refusals: string[] = [];
  for (const file of files) {
    try {
      await ((await isBackup(file)) ? openBackup(desk, file) : openProgram(desk, file));
    } catch (error) {
      refusals.push(messageOf(error));
    }
  }
  if (refusals.length > 0) throw new Error(refusals.join("\n"));
}

async function openProgram(desk: Desk, file: File): Promise<void> {
  const opened = await readFile(file);
  const mode = isXml(opened) ? BLOCKS : (opened.language ?? desk.program.language);
  await desk.open({ mode, name: opened.name, content: opened.text });
}

function isXml({ name, text }: OpenedFile): boolean {
  return /\.xml$/i.test(name) || /^\s*<\??xml/.test(text);
}

async function openBackup({ storage }: Desk, file: File): Promise<void> {
  const drafts = await readBackup(file);
  const added = storage.addAll(drafts);
  notify(
    `The work in ${file.name} is now under Examples: ${added} new, and ${drafts.length - added} that you already had.`,
  );
}

export function saveAll({ storage }: Desk): void {
  download(BACKUP_NAME, writeBackup(storage.saved));
}

export async function addBlocks(desk: Desk): Promise<void> {
  const file = await chooseFile();
  if (!file) return;
  const opened = await readFile(file);
  const { name, text, language } = opened;
  if (!isXml(opened) && language !== BLOCKS_LANGUAGE)
    throw new Error(
      `${name} holds neither blocks nor Roonie, so it cannot be added to the blocks.`,
    );
  if (isXml(opened)) return desk.addBlocks(name, text);
  const added = await asBlocks(name, text).catch(async (error: unknown) => {
    // The file may hold only functions and variables, which parse inside a program.
    const inside = await asBlocks(name, `program p; ${text}\nmain {}`, [1, -1]).catch(() => "");
    if (!inside) throw error;
    return inside;
  });
  await desk.addBlocks(name, added);
}

export function save({ blocks, draft, program }: Desk): void {
  if (blocks) download(withExtension(draft.name, "xml"), blocks.exportedXml());
  else download(draft.name, program.text);
}

function blocksAsText({ textName, program }: Desk): Draft {
  return { mode: BLOCKS_LANGUAGE, name: textName, content: program.text };
}

export function saveBlocksAsText(desk: Desk): void {
  const { name, content } = blocksAsText(desk);
  download(name, content);
}

export async function editBlocksAsText(desk: Desk): Promise<void> {
  await desk.open(blocksAsText(desk));
  desk.editor.focus();
}

export async function editTextAsBlocks(desk: Desk): Promise<void> {
  const { draft, program } = desk;
  const name = withExtension(draft.name, "xml");
  if (!program.text.trim()) return desk.open({ ...desk.blank(BLOCKS), name });
  await desk.open({ mode: BLOCKS, name, content: await asBlocks("This", program.text) });
}

/**
 * Converts Roonie's text to the XML of blocks. `subject` names the text in a message, and `slice`
 * says which of the program's parts are wanted.
 */
async function asBlocks(subject: string, text: string, slice: number[] = []): Promise<string> {
  const [{ fromText }, { writeCompactXml }] = await Promise.all([
    import("../blocks/from-text"),
    import("../blocks/write-xml"),
  ]);
  const tree = await ask("tree", { language: BLOCKS_LANGUAGE, text }).catch((error: unknown) => {
    const [problem] = error instanceof Rejection ? error.failure.problems : [];
    if (!problem) throw error;
    throw new Error(
      `${subject} cannot become blocks yet. Line ${problem.line}: ${problem.message}.`,
    );
  });
  return writeCompactXml(fromText(text, { ...tree, items: tree.items.slice(...slice) }));
}

export async function share({ draft, blocks }: Desk, hasServer: boolean): Promise<void> {
  const link = await linkTo({ ...draft, content: blocks?.compactXml() ?? draft.content });
  const field = element("input", { readonly: "", value: link, "aria-label": "Link" });
  const outcome = element("p", { role: "status" });
  showDialog("A link to this program", [
    field,
    outcome,
    hint(
      `The whole program is inside the link. It opens for anyone${hasServer ? " who is running `lamb serve` on the same port" : ""}.`,
    ),
  ]);
  field.select();
  outcome.textContent = await navigator.clipboard.writeText(link).then(
    () => "It is copied to your clipboard.",
    () => "Press Ctrl-C to copy it.",
  );
}

/** Opens the program in the page's address, and does not run it. */
export async function followLink(desk: Desk): Promise<void> {
  const { hash } = location;
  if (!hash) return;
  const { mode, content } = await readLink(hash);
  if (!desk.hasMode(mode))
    throw new Error("This link is in a language that this version of lamb does not have.");
  await desk.open({ ...desk.blank(mode), content });
  // Otherwise a reload would put the link's program back over later edits.
  history.replaceState(null, "", location.pathname);
}
