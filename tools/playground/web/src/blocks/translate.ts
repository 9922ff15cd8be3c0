// Converts blocks to Roonie text. It never fails: unfinished blocks give text that does not
// compile.

import { levelsOf } from "./precedence";
import { commentOf, enabledChain, inputOf, inReadingOrder, isDisabled } from "./stacks";
import { type BlockState, type Choice, type Part, typeOf } from "./table";

const INDENT = "  ";
/** A body in braces, any other part, or a line end. */
const PLACEHOLDER = /(\{ <\w+> \}|<\w+>|\n)/;
/** It stands for a missing value, and is an error anywhere in Roonie. */
const MISSING = "?";

export class Translation {
  text = "";
  /** Each block's own text. Inner blocks come before those around them. */
  private readonly spans: { id?: string; from: number; to: number }[] = [];
  /** The offset of the latest empty socket. */
  private lastGap = -1;

  constructor(stacks: BlockState[]) {
    for (const chain of inReadingOrder(stacks).map(enabledChain)) {
      if (this.text && chain.length > 0) this.text += "\n";
      for (const block of chain) this.statement(block, "");
    }
  }

  placeOf(id: string | undefined): { from: number; to: number } | undefined {
    return id === undefined ? undefined : this.spans.find((span) => span.id === id);
  }

  /** The innermost block whose text holds all of this part. */
  blockAround(from: number, to: number): string | undefined {
    return this.spans.find((span) => span.from <= from && from < span.to && to <= span.to)?.id;
  }

  /**
   * Finds the block for an error, also one whose text is empty. An error between two blocks goes to
   * the earlier.
   */
  blockToBlame(from: number, to: number): string | undefined {
    const exact = this.spans.find((span) => span.from === from && span.to === to)?.id;
    return (
      exact ?? this.blockAround(from, to) ?? this.spans.findLast((span) => span.from <= from)?.id
    );
  }

  private statement(block: BlockState, indent: string): void {
    for (const line of commentLines(block)) this.text += `${indent}// ${line}\n`;
    this.text += indent;
    this.block(block, indent, typeOf(block).shape === "value" ? ";" : "");
    this.text += "\n";
  }

  private block(block: BlockState, indent: string, ending = ""): void {
    const from = this.text.length;
    const { text, parts } = typeOf(block);
    for (const piece of text.split(PLACEHOLDER)) {
      const name = /<(\w+)>/.exec(piece)?.[1] ?? "";
      const part = parts[name];
      if (!part) this.text += piece === "\n" ? piece + indent : piece;
      else if (part.kind === "statement") this.body(inputOf(block, name), indent);
      else if (part.kind === "value") this.value(block, name);
      else this.text += fieldText(part, block.fields?.[name]);
    }
    this.text += ending;
    this.spans.push({ id: block.id, from, to: this.text.length });
  }

  private body(first: BlockState | undefined, indent: string): void {
    this.text += "{\n";
    for (const block of enabledChain(first)) this.statement(block, indent + INDENT);
    this.text += `${indent}}`;
  }

  private value(outer: BlockState, input: string): void {
    const inner = inputOf(outer, input);
    const from = this.text.length;
    const spanCount = this.spans.length;
    if (inner && !isDisabled(inner)) this.block(inner, "");
    const text = this.text.slice(from);
    if (!text.trim()) this.lastGap = this.text.length;
    else if (inner && needsParentheses(outer, input, inner, text)) {
      this.text = `${this.text.slice(0, from)}(${text})`;
      for (const moved of this.spans.slice(spanCount)) {
        moved.from++;
        moved.to++;
      }
    }
    // After a gap a minus would be read as a sign, and the unfinished text would compile.
    const isBeforeMinus = input === "A" && outer.fields?.OP === "MINUS";
    if (isBeforeMinus && this.lastGap === this.text.length) this.text += MISSING;
  }
}

/** Returns the text of one block, without the `;` and line end that it would get as a statement. */
export function textOf(block: BlockState): string {
  const ending = typeOf(block).shape === "value" ? /;\n$/ : /\n$/;
  return new Translation([block]).text.replace(ending, "");
}

/**
 * A block in an operator's socket must stay one operand, even if its text has operators of lower
 * precedence.
 */
function needsParentheses(
  outer: BlockState,
  input: string,
  inner: BlockState,
  text: string,
): boolean {
  const outerLevel = levelOf(outer);
  if (outerLevel === undefined) return false;
  const isRight = input === "B";
  // Of a list, only the item beside the operator is its operand.
  const innerLevel = levelOf(inner) ?? levelsOf(text).at(isRight ? 0 : -1) ?? Infinity;
  return innerLevel < outerLevel || (innerLevel === outerLevel && isRight);
}

/** Returns the comment lines of a block and of the values inside it. */
function commentLines(block: BlockState | undefined): string[] {
  if (!block || isDisabled(block)) return [];
  const own = commentOf(block)?.text.replace(/[\r\n]+$/, "");
  const values = Object.entries(typeOf(block).parts).filter(([, { kind }]) => kind === "value");
  return [
    ...(own ? own.split(/\r\n?|\n/) : []),
    ...values.flatMap(([name]) => commentLines(inputOf(block, name))),
  ];
}

function levelOf(block: BlockState): number | undefined {
  return chosen(typeOf(block).parts.OP, block.fields?.OP)?.level;
}

function chosen(part: Part | undefined, value: unknown): Choice | undefined {
  return part?.kind === "menu" ? part.choices.find((choice) => choice.value === value) : undefined;
}

function fieldText(part: Part, value: unknown): string {
  if (part.kind === "number") return String(value);
  if (part.kind !== "text") return chosen(part, value)?.text ?? "";
  // The editor has only one kind of line end, and offsets here must be offsets there.
  const text = String(value).replace(/\r\n?/g, "\n");
  if (!part.quoted) return text;
  // In a string an escape keeps its meaning, and nothing else may end the literal.
  const special = part.quoted === "char" ? /[\\'\n]/g : /\\[^\n]|["\\\n]/g;
  return text.replace(special, (found) =>
    found.length > 1 ? found : `\\${found.replace("\n", "n")}`,
  );
}
