// Converts `print` statements and declarations, which hold lists of items, to blocks. Only a list's
// last item can be made of blocks; the others are plain text fields. So a list is split after each
// item that has an operator, where that keeps its meaning.

import type { SyntaxNode } from "../protocol";
import type { BlockState } from "./table";
import { block, part, type Values, verbatim } from "./values-from-text";

/** `print` writes each item in turn and adds nothing, so several prints do what one does. */
export function prints(values: Values, items: SyntaxNode[]): BlockState[] {
  const runs = splitAfter(items, (item) => values.hasOperator(item));
  return runs.map((run) => block("text_print", {}, { TEXT: values.chain(run) }));
}

/** Each array gets its own block. Neighbouring scalar variables share one. */
export function declarations(values: Values, all: SyntaxNode[], isGlobal: boolean): BlockState[] {
  // No assignment can stand outside a function.
  const isAssigned = (each: SyntaxNode): boolean => !isGlobal && needsAssignment(values, each);
  const runs = splitAfter(
    all,
    (each, next) => each.kind === "array" || next?.kind === "array" || isAssigned(each),
  );
  return runs.flatMap((run) => {
    const last = run.at(-1);
    if (!last) return [];
    const TYPE = values.text(part(last, 0));
    const name = values.text(part(last, 1));
    if (last.kind === "array") {
      const { count, fields } = values.subscripts(last.parts.slice(2));
      return [block(`variable_array_${count}`, { TYPE, NAME: name, ...fields })];
    }
    const names = run.map((each) => values.text(isAssigned(each) ? part(each, 1) : each));
    const declaration = block("variable_single", { TYPE }, { NAME: nameChain(names) });
    if (!isAssigned(last)) return [declaration];
    const NAME = values.value(part(last, 2));
    return [declaration, block("variable_single_set", { VAR: name }, { NAME })];
  });
}

/**
 * Whether an initialiser should become a separate assignment. One that uses the variable's own name
 * refers to a global there, so it must stay.
 */
function needsAssignment(values: Values, { kind, parts }: SyntaxNode): boolean {
  const [, name, value] = parts;
  if (kind !== "variable" || !name || !value) return false;
  const usesName = (node: SyntaxNode): boolean =>
    (node.kind === "access" && values.text(part(node, 0)) === values.text(name)) ||
    node.parts.some(usesName);
  return values.hasOperator(value) && !usesName(value);
}

function nameChain(names: string[]): BlockState | undefined {
  return names.reduceRight<BlockState | undefined>(
    (NAME, VAR) => (NAME ? block("variable_single_name_comma", { VAR }, { NAME }) : verbatim(VAR)),
    undefined,
  );
}

function splitAfter(
  items: SyntaxNode[],
  endsRun: (item: SyntaxNode, next: SyntaxNode | undefined) => boolean,
): SyntaxNode[][] {
  const runs: SyntaxNode[][] = [];
  let start = 0;
  for (const [index, item] of items.entries()) {
    const next = items[index + 1];
    if (next && !endsRun(item, next)) continue;
    runs.push(items.slice(start, index + 1));
    start = index + 1;
  }
  return runs;
}
