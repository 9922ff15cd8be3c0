// Writes the XML of the original's page. Blockly's own writer uses names that it did not have.

import { commentOf, isDisabled } from "./stacks";
import { toStored, withEscapes } from "./storable";
import { type BlockState, type Branches, IF, typeOf } from "./table";

type Attributes = Record<string, string | number | boolean | undefined>;

interface Tag {
  name: string;
  attributes: Attributes;
  content: string | Tag[];
}

/** Writes one element on each line, as the original exports it. */
export function writeXml(stacks: BlockState[]): string {
  const lines: string[] = [];
  const write = (tag: Tag, indent: string): void => {
    if (typeof tag.content === "string" || tag.content.length === 0) {
      lines.push(indent + onOneLine(tag));
      return;
    }
    lines.push(indent + opening(tag));
    for (const child of tag.content) write(child, `${indent}  `);
    lines.push(`${indent}</${tag.name}>`);
  };
  write(rootTag(stacks), "");
  return `${lines.join("\n")}\n`;
}

/**
 * Writes XML for links and saved work. It leaves out indentation and ids, which are most of the
 * size.
 */
export function writeCompactXml(stacks: BlockState[]): string {
  const withoutIds = ({ name, attributes, content }: Tag): Tag => ({
    name,
    attributes: { ...attributes, id: undefined },
    content: typeof content === "string" ? content : content.map(withoutIds),
  });
  return onOneLine(withoutIds(rootTag(stacks)));
}

function rootTag(stacks: BlockState[]): Tag {
  const content = stacks.map((stack) => blockTag("block", stack));
  return { name: "xml", attributes: { xmlns: "http://www.w3.org/1999/xhtml" }, content };
}

function blockTag(name: "block" | "shadow", shown: BlockState): Tag {
  const block = toStored(shown);
  const fields: Tag[] = [];
  const inputs: Tag[] = [];
  for (const [partName, { kind }] of Object.entries(typeOf(block).parts)) {
    const attributes = { name: partName };
    if (kind === "value" || kind === "statement")
      inputs.push(...socketTags(kind, attributes, block.inputs?.[partName]));
    else fields.push({ name: "field", attributes, content: String(block.fields?.[partName]) });
  }
  const { type, id, inline, collapsed, deletable, movable, editable, x, y } = block;
  const disabled = isDisabled(block) || undefined;
  return {
    name,
    attributes: { type, id, inline, collapsed, disabled, deletable, movable, editable, x, y },
    content: [
      ...mutationTags(block),
      ...fields,
      ...commentTags(block),
      ...inputs,
      ...socketTags("next", {}, block.next),
    ],
  };
}

function socketTags(name: string, attributes: Attributes, socket: BlockState["next"]): Tag[] {
  const content = (["shadow", "block"] as const).flatMap((kind) =>
    socket?.[kind] ? [blockTag(kind, socket[kind])] : [],
  );
  return content.length > 0 ? [{ name, attributes, content }] : [];
}

function mutationTags({ type, extraState }: BlockState): Tag[] {
  const { elseIfCount, hasElse } = (extraState ?? {}) as Branches;
  const attributes = { elseif: elseIfCount || undefined, else: hasElse ? 1 : undefined };
  return type === IF && (elseIfCount || hasElse)
    ? [{ name: "mutation", attributes, content: [] }]
    : [];
}

function commentTags(block: BlockState): Tag[] {
  const comment = commentOf(block);
  if (!comment) return [];
  const { text, pinned = false, height = 80, width = 160 } = comment;
  return [
    {
      name: "comment",
      attributes: { pinned, h: Math.round(height), w: Math.round(width) },
      content: text,
    },
  ];
}

function onOneLine(tag: Tag): string {
  const inside =
    typeof tag.content === "string" ? escaped(tag.content) : tag.content.map(onOneLine).join("");
  return `${opening(tag)}${inside}</${tag.name}>`;
}

function opening({ name, attributes }: Tag): string {
  const written = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? "" : ` ${key}="${escaped(String(value)).replaceAll('"', "&quot;")}"`,
  );
  return `<${name}${written.join("")}>`;
}

function escaped(text: string): string {
  const entities: Record<string, string> = {
    "&": "&amp;",
    "<": "&lt;",
    ">": "&gt;",
    "\r": "&#13;",
  };
  return withEscapes(text).replace(/[&<>\r]/g, (character) => entities[character] ?? character);
}
