// Converts Roonie text to blocks. It starts from the compiler's syntax tree, so it needs no
// grammar.

import type { SyntaxNode, SyntaxTree } from "../protocol";
import { declarations, prints } from "./lists-from-text";
import { type BlockState, IF, typeOf } from "./table";
import { Translation } from "./translate";
import { block, type Inputs, part, Values } from "./values-from-text";

/** More than the height of the blocks for one line. */
const LINE_HEIGHT = 70;
const MARGIN = 20;

const SIMPLE_KINDS = ["program", "declare", "assign", "evaluate", "print", "read", "return"];

/** Returns blocks with the same meaning as the text. Throws if some construct has no block. */
export function fromText(source: string, tree: SyntaxTree): BlockState[] {
  // A text that was generated from blocks has a blank line between stacks, and gets the same stacks
  // back.
  const faithful = new Builder(source, tree, true).stacks();
  return new Translation(faithful).text === source
    ? faithful
    : new Builder(source, tree, false).stacks();
}

class Builder {
  private readonly values: Values;
  private readonly unplaced: SyntaxNode[];
  private latest?: BlockState;
  /** For each statement that is being built, what holds its comments until it has a block. */
  private readonly carriers: BlockState[] = [];

  constructor(
    private readonly source: string,
    private readonly tree: SyntaxTree,
    private readonly keepsLayout: boolean,
  ) {
    this.values = new Values(source, tree.comments);
    this.unplaced = [...tree.comments];
  }

  /** Builds a single stack, or with `keepsLayout` starts a new one at each blank line. */
  stacks(): BlockState[] {
    const groups: SyntaxNode[][] = [];
    for (const item of this.tree.items) {
      const gap = this.source.slice(groups.at(-1)?.at(-1)?.to, item.from);
      if (groups.length === 0 || (this.keepsLayout && gap.startsWith("\n\n"))) groups.push([]);
      groups.at(-1)?.push(item);
    }
    const stacks = groups.flatMap((items) => {
      const first = this.chain(items);
      const y = MARGIN + LINE_HEIGHT * (this.lineOf(items[0]?.from ?? 0) - 1);
      return first ? [Object.assign(first, { x: MARGIN, y })] : [];
    });
    if (this.latest) this.attachComments(this.latest, Infinity);
    return stacks;
  }

  /**
   * `end` is that of the body, if the statements are one. The comments that end a body go to its
   * last block, or to the body's owner if it is empty.
   */
  private chain(statements: SyntaxNode[], end = 0): BlockState | undefined {
    const blocks: BlockState[] = [];
    for (const node of statements.filter((node) => this.values.text(node) !== ";")) {
      for (const made of this.statement(node)) {
        const previous = blocks.at(-1);
        if (previous && typeOf(previous).shape === "last")
          this.refuse(node, "a statement after `return`");
        if (previous) previous.next = { block: made };
        blocks.push(made);
      }
    }
    const last = blocks.at(-1) ?? this.carriers.at(-1);
    if (last) this.attachComments(last, end);
    return blocks[0];
  }

  private body(node: SyntaxNode | undefined): BlockState | undefined {
    return node && this.chain(node.kind === "block" ? node.parts : [node], node.to);
  }

  /**
   * A statement takes the comments before it, inside it and on its line, but not those in its body.
   */
  private statement(node: SyntaxNode): BlockState[] {
    const hasBody = !SIMPLE_KINDS.includes(node.kind);
    const lineEnd = this.source.indexOf("\n", hasBody ? node.from : node.to);
    const carrier: BlockState = { type: "" };
    this.attachComments(carrier, lineEnd < 0 ? Infinity : lineEnd);
    this.carriers.push(carrier);
    const made = hasBody ? [this.compound(node)] : this.simple(node);
    this.carriers.pop();
    if (made[0] && carrier.icons) made[0].icons = carrier.icons;
    this.latest = made.at(-1);
    return made;
  }

  private compound(node: SyntaxNode): BlockState {
    const { values } = this;
    switch (node.kind) {
      case "main":
        return block("main", {}, { NAME: this.chain(node.parts, node.to) });
      case "function": {
        const fields = { TYPE: values.text(part(node, 0)), VAR: values.text(part(node, 1)) };
        const NAME = this.parameters(part(node, 2));
        const BLOCK = this.body(part(node, 3));
        // Only the block with a socket for parameters has a space before its brackets.
        const hasSocket = NAME || (this.keepsLayout && this.source[part(node, 1).to] === " ");
        return block(hasSocket ? "function_statement" : "function_statement_no_params", fields, {
          NAME,
          BLOCK,
        });
      }
      case "while": {
        const inputs = {
          BOOL: values.fitting(part(node, 0), "Boolean"),
          DO: this.body(part(node, 1)),
        };
        return block("controls_whileUntil", { MODE: "WHILE" }, inputs);
      }
      case "if":
        return this.conditional(node);
      default:
        return this.refuse(
          node,
          node.kind === "block" ? "braces that belong to no `if` or `while`" : "this statement",
        );
    }
  }

  private conditional(first: SyntaxNode): BlockState {
    const inputs: Inputs = {};
    let node: SyntaxNode | undefined = first;
    let count = 0;
    for (; node?.kind === "if"; node = node.parts[2], count++) {
      inputs[`IF${count}`] = this.values.fitting(part(node, 0), "Boolean");
      inputs[`DO${count}`] = this.body(part(node, 1));
    }
    inputs.ELSE = this.body(node);
    return {
      ...block(IF, {}, inputs),
      extraState: { elseIfCount: count - 1, hasElse: Boolean(node) },
    };
  }

  private parameters(list: SyntaxNode): BlockState | undefined {
    return list.parts.reduceRight<BlockState | undefined>((NAME, each) => {
      const fields = {
        TYPE: this.values.text(part(each, 0)),
        VAR: this.values.text(part(each, 1)),
      };
      return block(NAME ? "function_param_coma" : "function_param", fields, { NAME });
    }, undefined);
  }

  private simple(node: SyntaxNode): BlockState[] {
    const { values } = this;
    const first = (): SyntaxNode => part(node, 0);
    switch (node.kind) {
      case "program":
        return [block("program", { ID: values.text(first()) })];
      case "declare":
        return declarations(values, node.parts, this.tree.items.includes(node));
      case "assign": {
        const [name, ...indexes] = first().parts;
        const NAME = values.value(part(node, 1));
        if (!name || indexes.length === 0)
          return [block("variable_single_set", { VAR: values.text(first()) }, { NAME })];
        const { count, fields } = values.subscripts(indexes);
        return [
          block(`variable_array_${count}_set`, { VARNAME: values.text(name), ...fields }, { NAME }),
        ];
      }
      case "evaluate": {
        const FUNC = values.text(part(first(), 0));
        const NAME = values.chain(first().parts.slice(1));
        return [
          block(NAME ? "function_call_ret" : "function_call_ret_noparams", { FUNC }, { NAME }),
        ];
      }
      case "print":
        return prints(values, node.parts);
      case "read":
        return [block("variable_read", { VAR: values.text(first()) })];
      default:
        return [
          block(
            node.parts.length > 0 ? "return" : "return_void",
            {},
            { NAME: values.chain(node.parts) },
          ),
        ];
    }
  }

  private attachComments(made: BlockState, before: number): void {
    const count = this.unplaced.findIndex(({ from }) => from >= before);
    const texts = this.unplaced.splice(0, count < 0 ? Infinity : count).map(({ from, to }) => {
      const comment = this.source.slice(from, to);
      return comment.startsWith("//")
        ? comment.replace(/^\/\/ ?/, "")
        : comment.slice(2, -2).trim();
    });
    const earlier = (made.icons?.comment as { text: string } | undefined)?.text;
    if (texts.length > 0)
      made.icons = { comment: { text: [earlier ?? [], texts].flat().join("\n") } };
  }

  private lineOf(offset: number): number {
    return this.source.slice(0, offset).split("\n").length;
  }

  private refuse(node: SyntaxNode, construct: string): never {
    throw new Error(`Blocks cannot say what is on line ${this.lineOf(node.from)}: ${construct}.`);
  }
}
