// Shows a page of the manual in a dialog, so that it is there without a network.

import { lexer, type Token } from "marked";

import { ask } from "../compiler";
import { element } from "../dom";
import { attempt, showDialog } from "../notices";
import { type Linker, rendered } from "./markdown";

/** `page` is a path under `docs/`. */
export async function readPage(page: string): Promise<Token[]> {
  const text = await ask("manual", { page });
  if (text === null) throw new Error("The manual has no such page.");
  return lexer(text);
}

export async function showPage(page: string, anchor = ""): Promise<void> {
  const [title, ...rest] = await readPage(page);
  const body = element("div", { class: "manual" }, rendered(rest, linksFrom(page)));
  showDialog(title && "text" in title ? String(title.text).replaceAll("`", "") : page, [body]);
  const slug = (heading: Element): string =>
    heading.textContent
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-");
  [...body.querySelectorAll("h3, h4")]
    .find((heading) => slug(heading) === anchor)
    ?.scrollIntoView();
}

/**
 * Makes links to other pages of the manual work. Links to the project's other files become plain
 * text.
 */
export function linksFrom(page: string): Linker {
  return (address, content) => {
    const { protocol, pathname, hash } = new URL(address, `file:///docs/${page}`);
    const target = /^\/docs\/(.*\.md)$/.exec(pathname)?.[1];
    if (protocol !== "file:" || !target) return element("span", {}, content);
    const link = element("a", { href: `?manual=${target}` }, content);
    link.addEventListener("click", (event) => {
      if (event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      attempt(() => showPage(target, hash.slice(1)));
    });
    return link;
  };
}
