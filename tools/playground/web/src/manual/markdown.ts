// Renders the manual's Markdown as DOM elements. Any HTML in it is shown as text.

import { type MarkedToken, type Token, type Tokens } from "marked";

import { element } from "../dom";

/** Gives the element for a link, whose address is as the manual wrote it. */
export type Linker = (address: string, content: (Node | string)[]) => Node;

export function rendered(tokens: Token[], link: Linker): (Node | string)[] {
  const inside = (token: { tokens?: Token[] }): (Node | string)[] =>
    rendered(token.tokens ?? [], link);
  const row = (tag: "th" | "td", cells: Tokens.TableCell[]): Node =>
    element(
      "tr",
      {},
      cells.map((cell) => element(tag, {}, inside(cell))),
    );
  return (tokens as MarkedToken[]).flatMap((token) => {
    if (token.type === "heading") return element(token.depth > 2 ? "h4" : "h3", {}, inside(token));
    if (token.type === "paragraph") return element("p", {}, inside(token));
    if (token.type === "strong" || token.type === "em")
      return element(token.type, {}, inside(token));
    if (token.type === "codespan") return element("code", {}, [token.text]);
    if (token.type === "code") return element("pre", {}, [token.text]);
    if (token.type === "link") return link(token.href, inside(token));
    if (token.type === "list") {
      const items = token.items.map((item) => element("li", {}, inside(item)));
      return element(token.ordered ? "ol" : "ul", {}, items);
    }
    if (token.type === "table") {
      const rows = [row("th", token.header), ...token.rows.map((cells) => row("td", cells))];
      return element("div", { class: "table" }, [element("table", {}, rows)]);
    }
    if (token.type === "image") return [];
    if ("tokens" in token && token.tokens) return inside(token);
    return "text" in token ? token.text : [];
  });
}
