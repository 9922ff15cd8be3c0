// What the buttons for files, links and blocks do.

import { ask, Rejection } from "../compiler";
import { element, hint } from "../dom";
import { showDialog } from "../notices";
import type { Desk } from "./desk";
import { BLOCKS, BLOCKS_LANGUAGE, type Draft } from "./draft";
import { chooseFile, download, withExtension } from "./files";
import { linkTo, readLink } from "./link";

export async function openFile(desk: Desk): Promise<void> {
  const file = await chooseFile();
  if (!file) return;
  const isXml = /\.xml$/i.test(file.name) || /^\s*<\??xml/.test(file.text);
  const mode = isXml ? BLOCKS : (file.language ?? desk.program.language);
  await desk.open({ mode, name: file.name, content: file.text });
}

export async function addBlocks(desk: Desk): Promise<void> {
  const file = await chooseFile();
  if (file) await desk.addBlocks(file.name, file.text);
}

export function save({ blocks, draft, program }: Desk): void {
  if (blocks) download(withExtension(draft.name, "xml"), blocks.exportedXml());
  else download(draft.name, program.text);
}

function blocksAsText({ draft, program }: Desk): Draft {
  return {
    mode: BLOCKS_LANGUAGE,
    name: withExtension(draft.name, BLOCKS_LANGUAGE),
    content: program.text,
  };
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
  const [{ fromText }, { writeCompactXml }] = await Promise.all([
    import("../blocks/from-text"),
    import("../blocks/write-xml"),
  ]);
  const tree = await ask("tree", program).catch((error: unknown) => {
    const [problem] = error instanceof Rejection ? error.failure.problems : [];
    if (!problem) throw error;
    throw new Error(`This cannot become blocks yet. Line ${problem.line}: ${problem.message}.`);
  });
  await desk.open({ mode: BLOCKS, name, content: writeCompactXml(fromText(program.text, tree)) });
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
