// Converts Roonie's expressions to blocks.
//
// Every operator gets its own block, except where blocks have only a text field: in a subscript, or
// before a comma.

import type { SyntaxNode } from "../protocol";
import { numberLiteral } from "./numbers";
import { type BlockState, NAME_BLOCK, NUMBER_BLOCK, OPERATORS, type Plug, typeOf } from "./table";
import { textOf } from "./translate";

type Place = Pick<SyntaxNode, "from" | "to">;
export type Inputs = Record<string, BlockState | undefined>;

export function block(
  type: string,
  fields: Record<string, unknown>,
  inputs: Inputs = {},
): BlockState {
  const filled = Object.entries(inputs).filter(([, inner]) => inner);
  return {
    type,
    fields,
    inputs: Object.fromEntries(filled.map(([name, block]) => [name, { block }])),
  };
}

export function verbatim(text: string): BlockState {
  return block(NAME_BLOCK, { VAR: text });
}

export function part({ parts }: SyntaxNode, index: number): SyntaxNode {
  const found = parts.at(index);
  if (!found) throw new Error("The syntax tree is incomplete.");
  return found;
}

export class Values {
  constructor(
    private readonly source: string,
    private readonly comments: SyntaxNode[],
  ) {}

  /** A piece of the source on one line, without its comments. */
  text({ from, to }: Place): string {
    let text = "";
    for (const comment of this.comments.filter((each) => from <= each.from && each.to <= to)) {
      text += `${this.source.slice(from, comment.from)}\n`;
      from = comment.to;
    }
    return (text + this.source.slice(from, to)).replace(/\s*\n\s*/g, " ");
  }

  /** The text of the sizes or indexes of an array. A block has fields for two, so the second takes the rest. */
  subscripts(nodes: SyntaxNode[]): { count: "one" | "two"; fields: Record<string, string> } {
    const [first = "", ...rest] = nodes.map((node) => this.text(node));
    if (rest.length === 0) return { count: "one", fields: { VAR1: first } };
    return { count: "two", fields: { VAR1: first, VAR2: rest.join(", ") } };
  }

  /** Makes a block for a socket that accepts only `plug`. A value of another type stays as text. */
  fitting(node: SyntaxNode, plug: Plug | undefined): BlockState {
    const made = this.value(node);
    return plug && (typeOf(made).plug ?? plug) !== plug ? verbatim(this.text(node)) : made;
  }

  /** Chains the items of a list. Only name and string blocks have a socket for a next item. */
  chain(nodes: SyntaxNode[]): BlockState | undefined {
    let rest: BlockState | undefined;
    for (const node of nodes.toReversed()) {
      const text = this.text(node);
      if (!rest) rest = this.value(node);
      else if (node.kind === "string")
        rest = block("text_comma", { TEXT: text.slice(1, -1) }, { NAME: rest });
      else rest = block("variable_single_name_comma", { VAR: text }, { NAME: rest });
    }
    return rest;
  }

  /** Whether the blocks for an expression include an operator, which a field would hide. */
  hasOperator(node: SyntaxNode): boolean {
    const isOrHolds = (made: BlockState | undefined): boolean =>
      made?.fields?.OP !== undefined ||
      Object.values(made?.inputs ?? {}).some((socket) => isOrHolds(socket.block));
    return isOrHolds(this.value(node));
  }

  value(node: SyntaxNode): BlockState {
    const text = this.text(node);
    const operands = node.parts.slice(1);
    const word = (): string => this.text(part(node, 0));
    switch (node.kind) {
      case "number":
        return number(text) ?? verbatim(text);
      case "unary":
        return number(text) ?? this.negation(part(node, 0));
      case "bool":
        return block("logic_boolean", { BOOL: text.toUpperCase() });
      case "string":
        return block("text", { TEXT: text.slice(1, -1) });
      case "char": {
        const made = block("var_char", { TEXT: text.slice(1, -1).replace(/\\([\\'])/g, "$1") });
        return textOf(made) === text ? made : verbatim(text);
      }
      case "group":
        return this.value(part(node, 0));
      case "access": {
        if (operands.length === 0) return verbatim(text);
        const { count, fields } = this.subscripts(operands);
        return block(`variable_array_${count}_get`, { VARNAME: word(), ...fields });
      }
      case "call":
        if (operands.length === 0) return block("function_call_noparams", { FNAME: word() });
        return block("function_call", { FNAME: word() }, { NAME: this.chain(operands) });
      case "random":
        return block(
          "math_random",
          {},
          { A: this.fitting(part(node, 0), "Number"), B: this.fitting(part(node, 1), "Number") },
        );
      case "binary":
        return this.operation(node);
      default:
        return verbatim(text);
    }
  }

  /**
   * There is no block for negation. `-1 * x` is equal for every number, while `0 - x` would lose
   * `-0.0`.
   */
  private negation(operand: SyntaxNode): BlockState {
    const inputs = { A: number("-1"), B: this.fitting(operand, "Number") };
    return block("math_arithmetic", { OP: "MULTIPLY" }, inputs);
  }

  private operation(node: SyntaxNode): BlockState {
    const operator = OPERATORS.get(this.text(part(node, 0)));
    if (!operator) return verbatim(this.text(node));
    const { type, value, accepts } = operator;
    const inputs = {
      A: this.fitting(part(node, 1), accepts),
      B: this.fitting(part(node, 2), accepts),
    };
    return block(type, { OP: value }, inputs);
  }
}

/** A number with at most one sign, which may stand apart from it. */
function number(text: string): BlockState | undefined {
  const NUM = numberLiteral(text.replace(/\s/g, ""));
  return NUM === undefined ? undefined : block(NUMBER_BLOCK, { NUM });
}
