// Finds the mistakes in blocks that would be syntax errors in their text, and says in terms of
// blocks what to do. The page shows these in place of the parser's messages.

import { enabledChain, inputOf, inReadingOrder, isDisabled } from "./stacks";
import { type BlockState, type Part, type Role, typeOf } from "./table";

export interface Advice {
  /** The block to mark, if it is about one. */
  id?: string;
  message: string;
  help: string;
}

type Words = [message: string, help: string];

const BETWEEN = "attach it between the `program` block and `main`";
const QUOTED = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'/g;

export function adviceOn(stacks: BlockState[]): Advice[] {
  const chains = inReadingOrder(stacks).map(enabledChain);
  const tops = chains.flat();
  const missing = ["program", "main"].filter((type) => tops.every((block) => block.type !== type));
  return [
    ...tops.flatMap((block) => inside(block)),
    ...chains.flatMap(loose),
    ...outOfOrder(tops),
    ...missing.map((type) => ({
      message: `there is no \`${type}\` block`,
      help: "drag one from the group Program",
    })),
  ];
}

/** Advises on a block that has a syntax error of some other kind, by what could be typed into it. */
export function adviceOnUnreadable({ id, type }: BlockState): Advice {
  const { parts, label } = typeOf({ type });
  const fields = Object.values(parts).filter((part) => part.kind === "text");
  const helps = [
    label.includes(", <NAME>") &&
      "a block with a comma fits only in print, a call or a list of names",
    fields.some(({ quoted }) => quoted) && "for a backslash, type `\\\\`",
    fields.some(({ quoted }) => !quoted) &&
      "a name cannot be one of Roonie's own words, such as `if`, and words to print go in a block from the group Text",
  ];
  const help = helps.filter(Boolean).join("; ") || "check the blocks that are plugged into it";
  return { id, message: "Roonie cannot read what this block holds", help };
}

function about({ id }: BlockState, words: Words | undefined): Advice[] {
  return words ? [{ id, message: words[0], help: words[1] }] : [];
}

/** Advises on the first block of a stack that cannot stand outside a function. */
function loose(chain: BlockState[]): Advice[] {
  const block = chain.find((each) => !typeOf(each).isGlobal);
  if (!block) return [];
  const isValue = typeOf(block).shape === "value";
  const place = isValue ? "plug it into a socket" : "put it inside `main` or a function";
  const where = block === chain[0] ? "loose" : "outside `main` and the functions";
  return about(block, [`this block is ${where}`, `${place}, or delete it`]);
}

/** A program is its `program` block, then variables and functions, and then `main`. */
function outOfOrder(tops: BlockState[]): Advice[] {
  const [program, main] = ["program", "main"].map((type) =>
    tops.findIndex((block) => block.type === type),
  ) as [number, number];
  const words = ({ type }: BlockState, at: number): Words | undefined => {
    if (type === "program" || type === "main") {
      if (at !== program && at !== main)
        return [`there is already a \`${type}\` block`, "delete one of the two"];
      if (at === main && at < program)
        return ["`main` comes before the `program` block", "attach it at the end of the program"];
    } else if (at < program) return ["this block comes before the `program` block", BETWEEN];
    else if (main > program && at > main) return ["this block comes after `main`", BETWEEN];
  };
  return tops.flatMap((block, at) =>
    typeOf(block).isGlobal ? about(block, words(block, at)) : [],
  );
}

/** Advises on a block's parts. `role` is that of the socket that the block is in. */
function inside(block: BlockState, role?: Role): Advice[] {
  const parts = Object.entries(typeOf(block).parts);
  const own = parts.map(([name, part]) => onPart(block, name, part, role)).find(Boolean);
  const inner = parts.flatMap(([name, part]) => {
    const first = inputOf(block, name);
    if (part.kind === "statement") return enabledChain(first).flatMap(inBody);
    if (part.kind !== "value" || !first || isDisabled(first)) return [];
    const wanted = part.continuesList ? role : (part.role ?? "value");
    const wrong = about(first, wanted && onPlug(first, wanted));
    return wrong.length > 0 ? wrong : inside(first, wanted);
  });
  return [...inner, ...about(block, own)];
}

function inBody(block: BlockState): Advice[] {
  const { isGlobal, parts } = typeOf(block);
  if (!isGlobal || Object.values(parts).every(({ kind }) => kind !== "statement"))
    return inside(block);
  return block.type === "main"
    ? about(block, ["`main` cannot be inside another block", "attach it at the end of the program"])
    : about(block, ["a function cannot be inside another block", `drag it out, and ${BETWEEN}`]);
}

function onPlug(block: BlockState, wanted: Role): Words | undefined {
  const { roles = ["value"] } = typeOf(block);
  // A name block takes any text, so it may hold a whole parameter.
  const spellsParameter = wanted === "parameter" && /^\s*\w+\s+\w/.test(String(block.fields?.VAR));
  if (roles.includes(wanted) || (spellsParameter && roles.includes("name"))) return undefined;
  switch (wanted) {
    case "name":
      return ["a variable's name belongs here", "plug in a name block from the group Variables"];
    case "parameter":
      return ["a parameter belongs here", "plug in a parameter block from the group Functions"];
    case "value":
      return [
        "a parameter block fits only a function",
        "use a name block from the group Variables",
      ];
  }
}

function onPart(block: BlockState, name: string, part: Part, role?: Role): Words | undefined {
  if (part.kind === "value") {
    const inner = inputOf(block, name);
    const isEmpty = !part.isOptional && (!inner || isDisabled(inner));
    return isEmpty ? ["this block has an empty socket", "plug a value into it"] : undefined;
  }
  if (part.kind !== "text" || part.quoted) return undefined;
  const text = String(block.fields?.[name]).trim();
  if (!text) return ["this block has an empty field", "type in it"];
  // An index or a first value may follow a name.
  if (part.isName || (role === "name" && name === "VAR"))
    return onName(text.replace(/\s*[[=,].*/s, "") || text);
  const hasSpace = role !== "parameter" && /[a-z_]\w*\s+\w/i.test(text.replace(QUOTED, '""'));
  return hasSpace ? onName(text) : undefined;
}

function onName(name: string): Words | undefined {
  if (/^\d/.test(name))
    return ["a name cannot start with a digit", "type a word in this field, such as `total`"];
  if (/\s/.test(name))
    return ["a name cannot have a space", `type \`${name.replace(/(?<=\w)\s+(?=\w)/g, "_")}\``];
  if (/\W/.test(name))
    return ["a name has only the letters A to Z, digits and `_`", "type another in this field"];
}
