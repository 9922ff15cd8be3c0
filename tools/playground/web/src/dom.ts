// Elements are built from nodes and strings, never from markup, so a user's text stays text.

import { withCode } from "./prose";

type Child = Node | string;
type Attributes = Record<string, string | number>;

function filled<E extends Element>(made: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  for (const child of children) made.append(child);
  return made;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  children: Child[] = [],
): HTMLElementTagNameMap[Tag] {
  return filled(document.createElement(tag), attributes, children);
}

export function shape(tag: string, attributes: Attributes, children: Child[] = []): SVGElement {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(label: string, action: () => void): HTMLButtonElement {
  const made = element("button", {}, [label]);
  made.addEventListener("click", action);
  return made;
}

export function hint(text: string): HTMLElement {
  return element("p", { class: "hint" }, withCode(text));
}

export function byId<E extends HTMLElement = HTMLElement>(id: string): E {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no element "${id}".`);
  return found as E;
}

/** Scrolls `box` alone. `scrollIntoView` would move the whole page on a narrow screen. */
export function reveal(box: Element, item: Element): void {
  const outer = box.getBoundingClientRect();
  const inner = item.getBoundingClientRect();
  if (inner.top < outer.top || inner.bottom > outer.bottom) {
    box.scrollTop += inner.top - outer.top - outer.height / 3;
  }
}

export function counted(count: number): string {
  return count.toLocaleString("en");
}
