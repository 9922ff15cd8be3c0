// Reads the XML of the original's page, which is Blockly's format of 2016.

import { storedNumber } from "./numbers";
import type { Comment } from "./stacks";
import { fromStored } from "./storable";
import { type BlockState, type Branches, IF, type Part, type Plug, typeOf } from "./table";

/** Each branch takes room on the screen, so a wild count would hang the page. */
const MAX_BRANCHES = 1000;
/** Blockly draws a stack by recursion, and in Chromium overflows before 1,500. */
const MAX_DEPTH = 1000;

type Socket = NonNullable<BlockState["next"]>;

/** Returns the top block of each stack. Throws an error that says what is wrong. */
export function readXml(text: string): BlockState[] {
  const parsed = new DOMParser().parseFromString(text.trimStart(), "application/xml");
  const failure = parsed.querySelector("parsererror");
  if (failure) {
    const [detail] = (failure.querySelector("div") ?? failure).textContent.trim().split("\n");
    throw new Error(`it is not well-formed XML (${detail})`);
  }
  const root = parsed.documentElement;
  if (root.localName !== "xml") throw new Error(`its root is <${root.localName}>, not <xml>`);
  return children(root, "block").map((stack) => ({
    ...readBlock(stack, 1),
    x: integer(stack, "x") ?? 0,
    y: integer(stack, "y") ?? 0,
  }));
}

function readBlock(source: Element, depth: number, accepts?: Plug): BlockState {
  if (depth > MAX_DEPTH) throw new Error(`a stack is over ${MAX_DEPTH} blocks long or deep`);
  const block: BlockState = { type: source.getAttribute("type") ?? "", fields: {}, inputs: {} };
  block.id = source.getAttribute("id") || undefined;
  for (const name of ["inline", "collapsed", "deletable", "movable", "editable"] as const) {
    block[name] = flag(source, name);
  }
  if (flag(source, "disabled")) block.disabledReasons = ["MANUALLY_DISABLED"];
  const [mutation] = children(source, "mutation");
  if (mutation && block.type === IF) block.extraState = readBranches(mutation);
  const [comment] = children(source, "comment");
  if (comment) block.icons = { comment: readComment(comment) };

  for (const [name, part] of Object.entries(typeOf(block).parts)) {
    const isInput = part.kind === "value" || part.kind === "statement";
    const found = children(source, isInput ? part.kind : "field").find(
      (child) => child.getAttribute("name") === name,
    );
    if (!found) continue;
    const plug = part.kind === "value" ? part.accepts : undefined;
    if (isInput) block.inputs = { ...block.inputs, [name]: readSocket(found, depth + 1, plug) };
    else
      block.fields = {
        ...block.fields,
        [name]: readField(found.textContent, part, `${name} of a ${block.type} block`),
      };
  }
  const [next] = children(source, "next");
  if (next) block.next = readSocket(next, depth + 1);
  return fromStored(block, accepts);
}

function readSocket(source: Element, depth: number, accepts?: Plug): Socket {
  const [shadow] = children(source, "shadow");
  const [block] = children(source, "block");
  return {
    shadow: shadow && readBlock(shadow, depth, accepts),
    block: block && readBlock(block, depth, accepts),
  };
}

function readField(text: string, part: Part, place: string): string {
  if (part.kind === "menu" && !part.choices.some(({ value }) => value === text)) {
    const choices = part.choices.map(({ value }) => value).join(", ");
    throw new Error(`the field ${place} is “${text}”, but its menu has only ${choices}`);
  }
  if (part.kind !== "number") return text;
  const number = storedNumber(text);
  if (number === undefined) throw new Error(`the field ${place} is “${text}”, which is no number`);
  return number;
}

function readBranches(mutation: Element): Branches {
  const elseIfCount = Math.max(0, integer(mutation, "elseif") ?? 0);
  if (elseIfCount > MAX_BRANCHES) throw new Error(`an if block has over ${MAX_BRANCHES} branches`);
  return { elseIfCount, hasElse: Boolean(integer(mutation, "else")) };
}

function readComment(source: Element): Comment {
  const height = integer(source, "h");
  const width = integer(source, "w");
  return { text: source.textContent, pinned: flag(source, "pinned"), height, width };
}

function children(parent: Element, name: string): Element[] {
  return [...parent.children].filter(({ localName }) => localName === name);
}

function integer(source: Element, name: string): number | undefined {
  const value = Number.parseInt(source.getAttribute(name) ?? "", 10);
  return Number.isSafeInteger(value) ? value : undefined;
}

function flag(source: Element, name: string): boolean | undefined {
  const value = source.getAttribute(name);
  return value === "true" || value === "false" ? value === "true" : undefined;
}
