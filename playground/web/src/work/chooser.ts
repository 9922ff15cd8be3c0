// The dialog with the examples, and with all the work that this browser keeps.

import { button, element, hint } from "../dom";
import { attempt, closeDialog, showDialog } from "../notices";
import type { Desk } from "./desk";
import { BLOCKS, type Draft, type SavedDraft } from "./draft";

const [PREVIEW_LINES, PREVIEW_CHARACTERS] = [4, 300];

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
      deleter(() => {
        draft.remove();
        item.remove();
      }),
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
    element("h3", {}, ["Your work"]),
    hint("This browser keeps every program until you delete it."),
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

/** It asks once more, since nothing brings the work back. */
function deleter(remove: () => void): HTMLElement {
  const made = button("Delete", () => {
    if (made.classList.contains("sure")) return remove();
    made.classList.add("sure");
    made.textContent = "Delete for good";
  });
  return made;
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
