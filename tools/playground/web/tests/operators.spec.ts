// Converts generated programs to blocks and back, and asks the compiler whether their meaning
// stayed the same. The page's modules run here without a browser.

import { adviceOn } from "../src/blocks/advice";
import type { APIRequestContext } from "@playwright/test";

import { fromText } from "../src/blocks/from-text";
import { type BlockState, NAME_BLOCK, OPERATORS } from "../src/blocks/table";
import { textOf, Translation } from "../src/blocks/translate";
import type { Reply, SyntaxNode, SyntaxTree } from "../src/protocol";
import { expect, roonie, runOnLamb, test } from "./fixtures";
import { Random } from "./random";

const SEEDS = [1, 2, 3, 4, 5];
const VARIABLES = "var int a = 12, b = 2, c = 3;\nvar float x = 0.5, zero;\n";
const TWICE = "function float twice(float n) { return n + n; }\nmain";
/** None is zero, so any may be a divisor. */
const ATOMS = ["a", "b", "c", "x", "7", "2.0", "1.50", "007", "-4", "- 2.5"];
/** What a user may type into a name block. */
const FIELDS = [
  "b*c",
  "a - b",
  "-a",
  "-a + b",
  "(a+b)",
  "(a)-(b)",
  "f(a, b)/2",
  "m[a+1]",
  "a<b",
  "p|q",
  "a<>b",
  "'('==s",
  "a /* ( */ + b",
  'f(")")*a',
];

/** Well-typed expressions in all manner of layouts. */
class Generator {
  constructor(private readonly random: Random) {}

  number(depth: number): string {
    const { random } = this;
    if (depth === 0) return random.pick(ATOMS);
    const inner = (): string => this.number(random.below(depth));
    return random.pick([
      () => this.joined(inner(), ["+", "-", "*"], inner()),
      () => this.joined(this.number(depth - 1), ["+", "-", "*"], inner()),
      () => this.joined(inner(), ["/"], random.pick(["", "-"]) + random.pick(ATOMS)),
      () => `(${this.number(depth - 1)})`,
      () => `-(${inner()})`,
      () => `-${random.pick([...ATOMS, "zero"])}`,
      () => `twice(${inner()})`,
    ])();
  }

  condition(depth: number): string {
    if (depth === 0)
      return this.joined(this.number(2), ["<", "<=", "==", "<>", ">", ">="], this.number(1));
    return this.joined(
      this.condition(depth - 1),
      ["&", "|"],
      `(${this.condition(this.random.below(depth))})`,
    );
  }

  program(): string {
    const statements = Array.from({ length: 6 }, (_, index) => [
      `var float v${index} = ${this.number(3)}, w${index} = ${this.number(2)};`,
      `print(${this.number(4)}, " ", v${index}, " ", ${this.condition(2)}, " ", w${index}, "\\n");`,
    ]);
    return roonie(VARIABLES + statements.flat().join("\n")).replace("main", TWICE);
  }

  private joined(left: string, operators: string[], right: string): string {
    const space = (): string => this.random.pick(["", "", " ", "  ", " /* - */ "]);
    return left + space() + this.random.pick(operators) + space() + right;
  }
}

async function parse(
  request: APIRequestContext,
  url: string,
  text: string,
): Promise<Reply<SyntaxTree>> {
  const data = `${JSON.stringify({ task: "tree", language: "roonie", text })}\n`;
  return (await request.post(`${url}internal/question`, { data })).json();
}

async function treeOf(request: APIRequestContext, url: string, text: string): Promise<SyntaxTree> {
  const { answer, failure } = await parse(request, url, text);
  expect(failure?.report).toBeUndefined();
  return answer;
}

/** How the compiler groups each expression, whatever parentheses it has. */
async function groupings(
  request: APIRequestContext,
  url: string,
  values: string[],
): Promise<string[]> {
  const text = roonie(values.map((value) => `print(${value});`).join("\n"));
  const shape = ({ kind, from, to, parts }: SyntaxNode): string => {
    if (kind === "group") return shape(parts[0]);
    return parts.length > 0 ? `${kind}(${parts.map(shape).join(" ")})` : text.slice(from, to);
  };
  const { items } = await treeOf(request, url, text);
  return items[1].parts.map(shape);
}

/** Writes the grouping that the blocks show, with parentheses around each block. */
function shown(block: BlockState): string {
  const { type, fields, inputs } = block;
  if (type === "function_call") return `${fields.FNAME}(${shown(inputs.NAME.block)})`;
  if (!fields.OP) return `(${fields.VAR ?? fields.NUM})`;
  const [sign] = [...OPERATORS].find(([, { value }]) => value === fields.OP);
  return `(${shown(inputs.A.block)} ${sign} ${shown(inputs.B.block)})`;
}

function within(block: BlockState | undefined): BlockState[] {
  if (!block) return [];
  const sockets = [...Object.values(block.inputs ?? {}), block.next];
  return [block, ...sockets.flatMap((socket) => within(socket?.block))];
}

for (const seed of SEEDS) {
  test(`after any edit of an operator the text means what the blocks show, from seed ${seed} @serve`, async ({
    request,
    server,
  }) => {
    const random = new Random(seed);
    const source = new Generator(random).program();
    const stacks = fromText(source, await treeOf(request, server.url, source));
    expect(runOnLamb(new Translation(stacks).text), source).toBe(runOnLamb(source));

    const blocks = stacks.flatMap(within);
    const names = blocks.flatMap(({ fields }) => fields.VAR ?? []);
    // The sign of a number is the only operator that may be left in a field.
    const hidesOperator = (name: string): boolean => /[+*/<>&|]|[\w)] *-|- *[^ \d]/.test(name);
    expect(names.filter(hidesOperator)).toEqual([]);

    const operators = blocks.filter(({ fields }) => fields.OP);
    const texts: string[] = [];
    const meanings: string[] = [];
    for (const edited of operators) {
      if (random.below(4) === 0) {
        const block = { type: NAME_BLOCK, fields: { VAR: random.pick(FIELDS) } };
        edited.inputs[random.pick(["A", "B"])] = { block };
      }
      const around = operators.find((outer) => within(outer).includes(edited));
      const choices = [...OPERATORS.values()].filter(({ type }) => type === edited.type);
      for (const { value } of [...choices, random.pick(choices)]) {
        edited.fields.OP = value;
        texts.push(textOf(around));
        meanings.push(shown(around));
      }
    }
    expect(texts.length).toBeGreaterThan(200);
    expect(await groupings(request, server.url, texts)).toEqual(
      await groupings(request, server.url, meanings),
    );
  });
}

test("an operator with any one socket emptied never compiles @serve", async ({
  request,
  server,
}) => {
  const source = roonie("print(a * b - c - (a - b) / -c < a + b & p);");
  const stacks = fromText(source, await treeOf(request, server.url, source));
  const operators = stacks.flatMap(within).filter(({ fields }) => fields.OP);
  expect(operators).toHaveLength(9);
  for (const { inputs } of operators) {
    for (const input of ["A", "B"]) {
      const { block } = inputs[input];
      const emptyName = { type: NAME_BLOCK, fields: { VAR: " " } };
      for (const gap of [
        undefined,
        emptyName,
        { ...block, disabledReasons: ["MANUALLY_DISABLED"] },
      ]) {
        inputs[input].block = gap;
        const { text } = new Translation(stacks);
        const faults = adviceOn(stacks);
        expect(await parse(request, server.url, text), text).toHaveProperty("failure");
        expect(faults.map(({ message }) => message)).toEqual([expect.stringContaining("empty")]);
      }
      inputs[input].block = block;
    }
  }
});
