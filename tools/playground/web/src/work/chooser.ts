// The dialog with the examples, and with all the work that this browser keeps.

import { button, element, hint } from "../dom";
import { attempt, closeDialog, messageOf, showDialog } from "../notices";
import { saveAll } from "./actions";
import type { Desk } from "./desk";
import { BLOCKS, type Draft, type SavedDraft } from "./draft";

const PREVIEW_LINES = 4;
const PREVIEW_CHARACTERS = 300;

export function chooseProgram(desk: Desk): void {
  const { mode } = desk.draft;
  const opener = (draft: Draft, label: string): HTMLElement =>
    button(label, () => {
      closeDialog();
      attempt(() => desk.open(draft));
    });
  const example = (draft: Draft, label: string, detail: string): HTMLElement =>
    element("li", {}, [opener(draft, label), element("small", {}, [detail])]);
  const examples = desk.examples
    .filter((draft) => draft.mode === mode)
    .map((draft) => example(draft, draft.name, summary(draft)));

  const work = (draft: SavedDraft): HTMLElement => {
    const isEdit = desk.examples.some(({ name }) => name === draft.name);
    const when = draft.time ? `, saved on ${new Date(draft.time).toLocaleString()}` : "";
    const item = element("li", {}, [
      opener(draft, isEdit ? `${draft.name} (edited)` : draft.name),
      button("Delete", () => confirmDeletion(desk, draft, item)),
      element("small", {}, [desk.nameOf(draft.mode) + when]),
      element("pre", {}, [preview(draft)]),
    ]);
    return item;
  };
  const saved = desk.storage.saved.filter((draft) => desk.hasMode(draft.mode));
  const ownFirst = saved.toSorted(
    (one, other) => Number(other.mode === mode) - Number(one.mode === mode),
  );
  const kept = [
    element("div", { class: "heading" }, [
      element("h3", {}, ["Your work"]),
      button("Save all work", () => attempt(() => saveAll(desk))),
    ]),
    hint(
      "A browser may clear what it keeps, as Safari does after a week without a visit. Save all work gives one file, and Open brings it all back.",
    ),
    element("ul", { class: "choices work" }, ownFirst.map(work)),
  ];
  showDialog("Examples", [
    element("ul", { class: "choices" }, [
      ...examples,
      example(desk.blank(mode), "Empty", "Start from nothing."),
    ]),
    ...(saved.length > 0 ? kept : []),
  ]);
}

/**
 * Asks for confirmation, since deleting cannot be undone. The confirming button is in another
 * place, so that a double click or a held key cannot press it.
 */
function confirmDeletion(desk: Desk, draft: SavedDraft, item: HTMLElement): void {
  const remove = async (): Promise<void> => {
    try {
      await desk.delete(draft);
      item.remove();
    } catch (error) {
      question.replaceChildren(messageOf(error));
    }
  };
  const sure = button("Delete for good", () => void remove());
  sure.classList.add("sure");
  const question = element("p", { class: "question", role: "alert" }, [
    sure,
    button("Keep it", () => question.remove()),
    "This cannot be undone.",
  ]);
  document.querySelector(".work .question")?.remove();
  item.append(question);
  question.scrollIntoView({ block: "nearest" });
}

/** Each example begins with a comment that says what it does. */
function summary({ mode, content }: Draft): string {
  const pattern = mode === BLOCKS ? /<comment[^>]*>([^<]*)/ : /^\W+(.*?)[ *]*$/m;
  return pattern.exec(content)?.[1] ?? "";
}

/** The first lines of a text. For blocks, what is typed in them. */
function preview({ mode, content }: Draft): string {
  if (mode === BLOCKS) {
    const blocks = new DOMParser().parseFromString(content, "application/xml");
    const fields = [...blocks.querySelectorAll("field")].map((field) => field.textContent);
    const count = blocks.querySelectorAll("block").length;
    return `${count} ${count === 1 ? "block" : "blocks"}: ${fields.join(" ")}`.slice(
      0,
      PREVIEW_CHARACTERS,
    );
  }
  const lines = content.trim().slice(0, PREVIEW_CHARACTERS).split("\n");
  return lines
    .filter((line) => line.trim())
    .slice(0, PREVIEW_LINES)
    .join("\n");
}
