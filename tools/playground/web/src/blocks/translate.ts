// Converts blocks to Roonie text. It never fails: unfinished blocks give text that does not
// compile.

import { levelsOf } from "./precedence";
import { type BlockState, type Choice, commentOf, isDisabled, type Part, typeOf } from "./table";

/** Stacks are read from the top, and at about the same height from the left. */
const READING_SLOPE = Math.sin((3 * Math.PI) / 180);
const INDENT = "  ";
/** A body in braces, any other part, or a line end. */
const PLACEHOLDER = /(\{ <\w+> \}|<\w+>|\n)/;
/** It stands for a missing value, and is an error anywhere in Roonie. */
const MISSING = "?";

/**
 * Something missing from a block. It replaces the syntax error that the compiler finds in the text.
 */
export interface Fault {
  id?: string;
  from: number;
  to: number;
  message: string;
  help: string;
}

export class Translation {
  text = "";
  /** Each block's own text. Inner blocks come before those around them. */
  private readonly spans: { id?: string; from: number; to: number }[] = [];
  readonly faults: Fault[] = [];
  /** The offset of the latest empty socket. */
  private lastGap = -1;

  constructor(stacks: BlockState[]) {
    const rank = ({ x = 0, y = 0 }: BlockState): number => y + x * READING_SLOPE;
    for (const stack of stacks.toSorted((left, right) => rank(left) - rank(right))) {
      const chain = enabledChain(stack);
      if (this.text && chain.length > 0) this.text += "\n";
      for (const block of chain) {
        this.statement(block, "");
        if (!typeOf(block).isGlobal && block === chain.find((each) => !typeOf(each).isGlobal))
          this.addLoose(block);
      }
    }
    const tops = stacks.flatMap(enabledChain);
    for (const type of ["program", "main"].filter((type) =>
      tops.every((block) => block.type !== type),
    )) {
      const help = "drag one from the group Program";
      this.faults.push({ from: 0, to: 0, message: `there is no \`${type}\` block`, help });
    }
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

  private addLoose(block: BlockState): void {
    const { id, from, to } = this.spans.at(-1) ?? { from: 0, to: 0 };
    const place =
      typeOf(block).shape === "value"
        ? "plug it into a socket"
        : "put it inside `main` or a function";
    this.faults.push({
      id,
      from,
      to,
      message: "this block is loose",
      help: `${place}, or delete it`,
    });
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
    const span = { id: block.id, from, to: this.text.length };
    this.spans.push(span);
    const gap = Object.entries(parts).find(([name, part]) => isUnfilled(block, name, part))?.[1];
    if (gap?.kind === "value")
      this.faults.push({
        ...span,
        message: "this block has an empty socket",
        help: "plug a value into it",
      });
    else if (gap)
      this.faults.push({ ...span, message: "this block has an empty field", help: "type in it" });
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
    const faultCount = this.faults.length;
    if (inner && !isDisabled(inner)) this.block(inner, "");
    const text = this.text.slice(from);
    if (!text.trim()) this.lastGap = this.text.length;
    else if (inner && needsParentheses(outer, input, inner, text)) {
      this.text = `${this.text.slice(0, from)}(${text})`;
      for (const moved of [...this.spans.slice(spanCount), ...this.faults.slice(faultCount)]) {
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

function isUnfilled(block: BlockState, name: string, part: Part): boolean {
  if (part.kind === "text") return !part.quoted && !String(block.fields?.[name]).trim();
  const inner = inputOf(block, name);
  return part.kind === "value" && !part.isOptional && (!inner || isDisabled(inner));
}

function inputOf(block: BlockState, name: string): BlockState | undefined {
  return block.inputs?.[name]?.block ?? block.inputs?.[name]?.shadow;
}

function enabledChain(first: BlockState | undefined): BlockState[] {
  const chain = [];
  for (let block = first; block; block = block.next?.block ?? block.next?.shadow) {
    if (!isDisabled(block)) chain.push(block);
  }
  return chain;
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
