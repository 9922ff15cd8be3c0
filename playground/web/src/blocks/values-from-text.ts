// Roonie's expressions as blocks.
//
// What is typed in a field goes into the text as it is. So an expression that has no block of its
// own, such as `-x` or `2.0`, goes into the block for a name.

import type { SyntaxNode } from "../protocol";
import { type BlockState, typeOf } from "./table";
import { Translation } from "./translate";

const OPERATORS = ["math_arithmetic", "logic_compare", "logic_operation"];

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
  return block("variable_single_name", { VAR: text });
}

export function textOf(made: BlockState): string {
  return new Translation([made]).text.replace(typeOf(made).shape === "value" ? /;\n$/ : /\n$/, "");
}

export function part({ parts }: SyntaxNode, index: number): SyntaxNode {
  const found = parts.at(index);
  if (!found) throw new Error("The syntax tree is incomplete.");
  return found;
}

export class Values {
  /** With `keepsLayout`, text that blocks would space in another way stays in a field. */
  constructor(
    private readonly source: string,
    private readonly comments: SyntaxNode[],
    private readonly keepsLayout: boolean,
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

  /** A block that fits a socket which accepts only this plug. */
  fitting(node: SyntaxNode, plug: string | undefined): BlockState {
    const made = this.value(node);
    return plug && (typeOf(made).plug ?? plug) !== plug ? verbatim(this.text(node)) : made;
  }

  /** Only a name or a string can have a comma after it. */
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

  value(node: SyntaxNode): BlockState {
    const [made, text] = [this.structured(node), this.text(node)];
    const isKept = !this.keepsLayout || (made && textOf(made) === text);
    return made && isKept ? made : verbatim(text);
  }

  private structured(node: SyntaxNode): BlockState | undefined {
    const [text, operands] = [this.text(node), node.parts.slice(1)];
    const word = (): string => this.text(part(node, 0));
    switch (node.kind) {
      case "number":
      case "unary":
        return number(text);
      case "bool":
        return block("logic_boolean", { BOOL: text.toUpperCase() });
      case "string":
        return block("text", { TEXT: text.slice(1, -1) });
      case "char": {
        const made = block("var_char", { TEXT: text.slice(1, -1).replace(/\\([\\'])/g, "$1") });
        return textOf(made) === text ? made : undefined;
      }
      case "group":
        return this.keepsLayout ? undefined : this.structured(part(node, 0));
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
        return undefined;
    }
  }

  private operation(node: SyntaxNode): BlockState | undefined {
    for (const type of OPERATORS) {
      const { OP, A } = typeOf({ type }).parts;
      const choice =
        OP?.kind === "menu" && OP.choices.find(({ text }) => text === this.text(part(node, 0)));
      if (!choice || A?.kind !== "value") continue;
      const sides = [part(node, 1), part(node, 2)];
      const joined = ([left, right]: BlockState[]): BlockState =>
        block(type, { OP: choice.value }, { A: left, B: right });
      // Blocks put back the brackets that are needed. Any others can stay only in a field.
      const bare = joined(sides.map((side) => this.operand(side, A.accepts)));
      if (!this.keepsLayout || textOf(bare) === this.text(node)) return bare;
      return joined(sides.map((side) => verbatim(this.text(side))));
    }
  }

  private operand(node: SyntaxNode, plug: string | undefined): BlockState {
    if (node.kind !== "group" || !this.keepsLayout) return this.fitting(node, plug);
    const inner = this.fitting(part(node, 0), plug);
    return OPERATORS.includes(inner.type) ? inner : verbatim(this.text(node));
  }
}

/** The block for a number shows a whole one as an int, and holds only so many digits. */
function number(text: string): BlockState | undefined {
  if (!/^-?\d+(\.\d+)?$/.test(text)) return undefined;
  const made = block("math_number", { NUM: Number(text) });
  return textOf(made) === text.replace(/(\.\d+?)0+$/, "$1") ? made : undefined;
}
