// Shows the pages of the manual in a dialog, so that they are there without a network.

import { lexer, type Token } from "marked";

import { ask } from "../compiler";
import { byId, element } from "../dom";
import { attempt, closeDialog, showDialog } from "../notices";
import type { Desk } from "../work/desk";
import { type Linker, rendered } from "./markdown";

/** A page that the reader has left by a link, and how far it was scrolled. */
interface Visit {
  page: string;
  scrollTop: number;
}

/** `page` is a path under `docs/`. */
export async function readPage(page: string): Promise<Token[]> {
  const text = await ask("manual", { page });
  if (text === null) throw new Error("The manual has no such page.");
  return lexer(text);
}

export class Manual {
  constructor(private readonly desk: Desk) {}

  async show(page: string, anchor = "", trail: Visit[] = []): Promise<void> {
    const [title, ...rest] = await readPage(page);
    const box = byId("dialog-body");
    const link = this.linksFrom(page, () => [...trail, { page, scrollTop: box.scrollTop }]);
    const body = element("div", { class: "manual" }, rendered(rest, link));
    const previous = trail.at(-1);
    const goBack = async ({ page, scrollTop }: Visit): Promise<void> => {
      await this.show(page, "", trail.slice(0, -1));
      box.scrollTop = scrollTop;
    };
    const heading = title && "text" in title ? String(title.text).replaceAll("`", "") : page;
    showDialog(heading, [body], previous && (() => goBack(previous)));
    box.focus();
    [...body.querySelectorAll("h3, h4")].find((each) => slug(each) === anchor)?.scrollIntoView();
  }

  /**
   * Makes the links to other pages and to examples work. Links to the project's other files become
   * plain text.
   */
  linksFrom(page: string, trail: () => Visit[] = () => []): Linker {
    return (address, content) => {
      const { protocol, pathname, hash } = new URL(address, `file:///docs/${page}`);
      const path = protocol === "file:" ? pathname : "";
      const target = /^\/docs\/(.*\.md)$/.exec(path)?.[1];
      if (target)
        return link(`?manual=${target}`, content, () => this.show(target, hash.slice(1), trail()));
      const example = this.desk.examples.find(({ name }) => path === `/examples/${name}`);
      if (!example) return element("span", {}, content);
      return link(`?example=${example.name}`, content, () => {
        closeDialog();
        return this.desk.open(example);
      });
    };
  }

  /** Follows one of those links, which the reader has opened in a new tab. */
  async followAddress(): Promise<void> {
    const query = new URLSearchParams(location.search);
    const page = query.get("manual");
    if (page) await this.show(page);
    const example = this.desk.examples.find(({ name }) => name === query.get("example"));
    if (!example) return;
    await this.desk.open(example);
    // Otherwise a reload would put the example back over later edits.
    history.replaceState(null, "", location.pathname);
  }
}

function link(href: string, content: (Node | string)[], follow: () => Promise<void>): Node {
  const made = element("a", { href }, content);
  made.addEventListener("click", (event) => {
    if (event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    attempt(follow);
  });
  return made;
}

function slug(heading: Element): string {
  return heading.textContent
    .toLowerCase()
    .replace(/[^\w -]/g, "")
    .replaceAll(" ", "-");
}
