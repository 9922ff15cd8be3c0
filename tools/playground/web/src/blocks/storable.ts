// The XML cannot hold a control character or a whole float. Each is stored in another form that
// means the same to every reader of the format, the original included.

import { isWholeFloat } from "./numbers";
import { type BlockState, NAME_BLOCK, NUMBER_BLOCK, type Plug } from "./table";
import { textOf } from "./translate";

/** An escaped backslash, or a character that XML forbids with any backslash before it. */
const FORBIDDEN = /\\\\|(\\?)([^\t\n\r\x20-\ufffd\u{10000}-\u{10ffff}])/gu;

/** Writes each character that XML forbids as Roonie's escape for it. */
export function withEscapes(text: string): string {
  const escape = (found: string, backslash?: string, character?: string): string => {
    if (character === undefined) return found;
    const code = character.charCodeAt(0).toString(16).padStart(2, "0");
    return `${backslash ? "\\\\" : ""}\\${code.length === 2 ? "x" : "u"}${code}`;
  };
  return text.toWellFormed().replace(FORBIDDEN, escape);
}

/**
 * Turns a whole float, or a char that needs an escape, into a name block. That block's field holds
 * any text, whereas `NUM` would read the float back as an int.
 */
export function toStored(block: BlockState): BlockState {
  const { type, fields } = block;
  const needsName =
    (type === NUMBER_BLOCK && isWholeFloat(String(fields?.NUM))) ||
    (type === "var_char" && withEscapes(String(fields?.TEXT)) !== fields?.TEXT);
  if (!needsName) return block;
  return { ...block, type: NAME_BLOCK, fields: { VAR: textOf({ type, fields }) } };
}

/** A whole float gets its number block back, if its socket accepts one. */
export function fromStored(block: BlockState, accepts: Plug = "Number"): BlockState {
  const text = String(block.fields?.VAR);
  const isNumber = block.type === NAME_BLOCK && accepts === "Number" && isWholeFloat(text);
  return isNumber ? { ...block, type: NUMBER_BLOCK, fields: { NUM: text } } : block;
}
