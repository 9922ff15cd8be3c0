// What the buttons for examples, files and links do.

import { button, element, hint } from "../dom";
import { attempt, closeDialog, showDialog } from "../notices";
import type { Desk } from "./desk";
import { BLOCKS, BLOCKS_LANGUAGE, type Draft } from "./draft";
import { chooseFile, download, withExtension } from "./files";
import { linkTo, readLink } from "./link";
import { MOST_EARLIER } from "./storage";

export function chooseExample(desk: Desk): void {
  const { mode } = desk.draft;
  const choice = (draft: Draft, label: string, detail: string): HTMLElement => {
    const choose = (): void => {
      closeDialog();
      attempt(() => desk.open(draft));
    };
    return element("li", {}, [button(label, choose), element("small", {}, [detail])]);
  };
  const list = (items: HTMLElement[]): HTMLElement => element("ul", { class: "choices" }, items);

  const examples = desk.examples
    .filter((draft) => draft.mode === mode)
    .map((draft) => choice(draft, draft.name, summary(draft)));
  const earlier = desk.storage.earlier
    .filter((draft) => draft.mode === mode)
    .map(({ time, ...draft }) =>
      choice(draft, draft.name, `Replaced on ${new Date(time).toLocaleString()}`),
    );
  const kept = [
    element("h3", {}, ["Earlier work"]),
    list(earlier),
    hint(`The last ${MOST_EARLIER} programs that were replaced are kept in this browser.`),
  ];
  showDialog("Examples", [
    list([...examples, choice(desk.blank(mode), "Empty", "Start from nothing.")]),
    ...(earlier.length > 0 ? kept : []),
  ]);
}

/** Each example begins with a comment that says what it does. */
function summary({ mode, content }: Draft): string {
  const pattern = mode === BLOCKS ? /<comment[^>]*>([^<]*)/ : /^\W+(.*?)[ *]*$/m;
  return pattern.exec(content)?.[1] ?? "";
}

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

export async function share({ draft, blocks }: Desk): Promise<void> {
  const link = await linkTo({ ...draft, content: blocks?.compactXml() ?? draft.content });
  const field = element("input", { readonly: "", value: link, "aria-label": "Link" });
  const outcome = element("p", { role: "status" });
  showDialog("A link to this program", [
    field,
    outcome,
    hint(
      "The whole program is inside the link. It opens for anyone who is running `lamb serve` on the same port.",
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
