// Roonie's blocks. The workspace, the XML and the translation all follow this one table.
// Types, and the names of fields and inputs, are those of the original's XML and cannot change.

import type { serialization } from "blockly/core";

export type BlockState = serialization.blocks.State;

export type Plug = "Boolean" | "Number" | "String";

export interface Choice {
  value: string;
  text: string;
  label: string;
  /** An operator's precedence. A higher level binds more tightly. */
  level?: number;
}

/** What a socket's block stands for. Blockly lets any of these into a socket for another. */
export type Role = "value" | "name" | "parameter";

/** A socket's role is `value` unless it has one, or continues the list that its own block is in. */
export type Part =
  | { kind: "text"; initial: string; quoted?: "char" | "string"; isName?: boolean }
  | { kind: "number" }
  | { kind: "menu"; choices: Choice[] }
  | { kind: "value"; accepts?: Plug; isOptional?: boolean; role?: Role; continuesList?: boolean }
  | { kind: "statement" };

export interface BlockType {
  /** A `first` block connects only to a block below it, and a `last` only to one above. */
  shape: "statement" | "first" | "last" | "value";
  plug?: Plug;
  /** The sockets that it makes sense in, if not only those for a value. */
  roles?: Role[];
  /** Fields and inputs, in the order of the XML. */
  parts: Record<string, Part>;
  /** What the block shows, and its Roonie text. `<NAME>` stands for a part. */
  label: string;
  text: string;
  tooltip: string;
  isInline?: boolean;
  /** Whether it may stand outside `main` and the functions. */
  isGlobal?: boolean;
}

export interface Category {
  name: string;
  hue: number;
  blocks: Record<string, BlockType>;
}

const text = (initial: string): Part => ({ kind: "text", initial });
const name = (initial: string): Part => ({ kind: "text", initial, isName: true });
const menu = (...rows: [value: string, text: string, label?: string, level?: number][]): Part => ({
  kind: "menu",
  choices: rows.map(([value, text, label = text, level]) => ({ value, text, label, level })),
});
const words = (...names: string[]): Part =>
  menu(...names.map((word): [string, string] => [word, word]));

const SCALARS = ["int", "float", "bool", "char", "string"];
const TYPE = words(...SCALARS);
const RESULT_TYPE = words(...SCALARS, "void");
const VARIABLE = name("varname");
const FUNCTION = name("name");
const ANY: Part = { kind: "value" };
const OPTIONAL: Part = { kind: "value", isOptional: true };
const PARAMETERS: Part = { kind: "value", isOptional: true, role: "parameter" };
const STRING: Part = { kind: "text", initial: "abc", quoted: "string" };
const BOOLEAN: Part = { kind: "value", accepts: "Boolean" };
const NUMBER: Part = { kind: "value", accepts: "Number" };
const BODY: Part = { kind: "statement" };
const OPERATOR = {
  shape: "value",
  label: "<A> <OP> <B>",
  text: "<A> <OP> <B>",
  isInline: true,
} as const;

const PROGRAM: Category["blocks"] = {
  program: {
    shape: "first",
    isGlobal: true,
    parts: { ID: name("id") },
    label: "program <ID>",
    text: "program <ID>;",
    tooltip: "Every program begins with this. Variables, functions and main follow it.",
  },
  main: {
    shape: "last",
    isGlobal: true,
    parts: { NAME: BODY },
    label: "main <NAME>",
    text: "main { <NAME> }",
    tooltip: "Every program ends with this. Running starts here.",
  },
};

const LOGIC: Category["blocks"] = {
  controls_if: {
    shape: "statement",
    parts: { IF0: BOOLEAN, DO0: BODY },
    label: "if <IF0> do <DO0>",
    text: "if (<IF0>) { <DO0> }",
    tooltip: "Does something only if a condition holds. The cog adds other branches.",
  },
  logic_boolean: {
    shape: "value",
    plug: "Boolean",
    parts: { BOOL: menu(["TRUE", "True"], ["FALSE", "False"]) },
    label: "<BOOL>",
    text: "<BOOL>",
    tooltip: "True or False.",
  },
  logic_compare: {
    ...OPERATOR,
    plug: "Boolean",
    parts: {
      OP: menu(
        ["EQ", "==", "=", 2],
        ["NEQ", "<>", "≠", 2],
        ["LT", "<", "<", 2],
        ["LTE", "<=", "≤", 2],
        ["GT", ">", ">", 2],
        ["GTE", ">=", "≥", 2],
      ),
      A: ANY,
      B: ANY,
    },
    tooltip: "Compares two values.",
  },
  logic_operation: {
    ...OPERATOR,
    plug: "Boolean",
    parts: { OP: menu(["AND", "&", "and", 1], ["OR", "|", "or", 1]), A: BOOLEAN, B: BOOLEAN },
    tooltip: "Combines two conditions.",
  },
};

const LOOPS: Category["blocks"] = {
  controls_whileUntil: {
    shape: "statement",
    parts: { MODE: menu(["WHILE", "while"]), BOOL: BOOLEAN, DO: BODY },
    label: "repeat <MODE> <BOOL> do <DO>",
    text: "<MODE> (<BOOL>) { <DO> }",
    tooltip: "Repeats for as long as a condition holds.",
  },
};

const MATH: Category["blocks"] = {
  math_number: {
    shape: "value",
    plug: "Number",
    parts: { NUM: { kind: "number" } },
    label: "<NUM>",
    text: "<NUM>",
    tooltip: "A number. With a point, as in 2.0, it is a float.",
  },
  math_arithmetic: {
    ...OPERATOR,
    plug: "Number",
    parts: {
      OP: menu(
        ["ADD", "+", "+", 3],
        ["MINUS", "-", "−", 3],
        ["MULTIPLY", "*", "×", 4],
        ["DIVIDE", "/", "÷", 4],
      ),
      A: NUMBER,
      B: NUMBER,
    },
    tooltip: "Calculates with two numbers. Dividing two ints gives an int.",
  },
  math_random: {
    shape: "value",
    plug: "Number",
    parts: { A: NUMBER, B: NUMBER },
    label: "random from <A> to <B>",
    text: "random(<A>, <B>)",
    tooltip: "A random number between two bounds.",
    isInline: true,
  },
};

const TEXT: Category["blocks"] = {
  var_char: {
    shape: "value",
    parts: { TEXT: { kind: "text", initial: "a", quoted: "char" } },
    label: "‘ <TEXT> ’",
    text: "'<TEXT>'",
    tooltip: "A char.",
  },
  text: {
    shape: "value",
    plug: "String",
    parts: { TEXT: STRING },
    label: "“ <TEXT> ”",
    text: '"<TEXT>"',
    tooltip: "A string. Type \\n for a new line.",
  },
  text_comma: {
    shape: "value",
    plug: "String",
    parts: { TEXT: STRING, NAME: ANY },
    label: "“ <TEXT> ” , <NAME>",
    text: '"<TEXT>", <NAME>',
    tooltip: "A string, followed by more to print or pass.",
  },
  text_print: {
    shape: "statement",
    parts: { TEXT: ANY },
    label: "print <TEXT>",
    text: "print(<TEXT>);",
    tooltip: "Writes to the terminal. Print \\n to end the line.",
  },
};

const ONE_INDEX = { VAR1: text("7") };
const TWO_INDEXES = { VAR1: text("5"), VAR2: text("5") };

const VARIABLES: Category["blocks"] = {
  variable_single: {
    shape: "statement",
    isGlobal: true,
    parts: { TYPE, NAME: { kind: "value", role: "name" } },
    label: "new <TYPE> variable <NAME>",
    text: "var <TYPE> <NAME>;",
    tooltip: "Makes variables. Plug in their names.",
  },
  variable_single_name: {
    shape: "value",
    roles: ["value", "name"],
    parts: { VAR: text("varname") },
    label: "<VAR>",
    text: "<VAR>",
    tooltip: "A variable's name.",
  },
  variable_single_name_comma: {
    shape: "value",
    roles: ["value", "name"],
    parts: { VAR: text("varname"), NAME: { kind: "value", continuesList: true } },
    label: "<VAR> , <NAME>",
    text: "<VAR>, <NAME>",
    tooltip: "A variable's name, followed by more.",
  },
  variable_single_set: {
    shape: "statement",
    parts: { VAR: VARIABLE, NAME: ANY },
    label: "set <VAR> to <NAME>",
    text: "<VAR> = <NAME>;",
    tooltip: "Gives a variable a new value.",
  },
  variable_array_one: {
    shape: "statement",
    isGlobal: true,
    parts: { TYPE, NAME: VARIABLE, ...ONE_INDEX },
    label: "new <TYPE> array <NAME> [ <VAR1> ]",
    text: "var <TYPE> <NAME> [<VAR1>];",
    tooltip: "Makes a row of cells, numbered from 0.",
  },
  variable_array_two: {
    shape: "statement",
    isGlobal: true,
    parts: { TYPE, NAME: VARIABLE, ...TWO_INDEXES },
    label: "new <TYPE> array <NAME> [ <VAR1> , <VAR2> ]",
    text: "var <TYPE> <NAME> [<VAR1>, <VAR2>];",
    tooltip: "Makes a table of rows and columns, numbered from 0.",
  },
  variable_array_one_set: {
    shape: "statement",
    parts: { VARNAME: VARIABLE, ...ONE_INDEX, NAME: ANY },
    label: "set <VARNAME> [ <VAR1> ] to <NAME>",
    text: "<VARNAME>[<VAR1>] = <NAME>;",
    tooltip: "Gives a cell of a row a new value.",
  },
  variable_array_two_set: {
    shape: "statement",
    parts: { VARNAME: VARIABLE, ...TWO_INDEXES, NAME: ANY },
    label: "set <VARNAME> [ <VAR1> , <VAR2> ] to <NAME>",
    text: "<VARNAME>[<VAR1>, <VAR2>] = <NAME>;",
    tooltip: "Gives a cell of a table a new value.",
  },
  variable_array_one_get: {
    shape: "value",
    roles: ["value", "name"],
    parts: { VARNAME: VARIABLE, ...ONE_INDEX },
    label: "<VARNAME> [ <VAR1> ]",
    text: "<VARNAME>[<VAR1>]",
    tooltip: "The value in a cell of a row.",
  },
  variable_array_two_get: {
    shape: "value",
    roles: ["value", "name"],
    parts: { VARNAME: VARIABLE, ...TWO_INDEXES },
    label: "<VARNAME> [ <VAR1> , <VAR2> ]",
    text: "<VARNAME>[<VAR1>, <VAR2>]",
    tooltip: "The value in a cell of a table.",
  },
  variable_read: {
    shape: "statement",
    parts: { VAR: VARIABLE },
    label: "read into <VAR>",
    text: "read(<VAR>);",
    tooltip: "Waits for a line typed in the terminal, and stores it.",
  },
};

const FUNCTIONS: Category["blocks"] = {
  function_statement: {
    shape: "statement",
    isGlobal: true,
    parts: { TYPE: RESULT_TYPE, VAR: FUNCTION, NAME: PARAMETERS, BLOCK: BODY },
    label: "function <TYPE> <VAR> with <NAME> <BLOCK>",
    text: "function <TYPE> <VAR> (<NAME>) { <BLOCK> }",
    tooltip: "Defines a function with parameters. It goes above main.",
  },
  function_statement_no_params: {
    shape: "statement",
    isGlobal: true,
    parts: { TYPE: RESULT_TYPE, VAR: FUNCTION, BLOCK: BODY },
    label: "function <TYPE> <VAR> <BLOCK>",
    text: "function <TYPE> <VAR>() { <BLOCK> }",
    tooltip: "Defines a function without parameters. It goes above main.",
  },
  function_param: {
    shape: "value",
    roles: ["parameter"],
    parts: { TYPE, VAR: FUNCTION },
    label: "parameter <TYPE> <VAR>",
    text: "<TYPE> <VAR>",
    tooltip: "A function's last parameter.",
  },
  function_param_coma: {
    shape: "value",
    roles: ["parameter"],
    parts: { TYPE, VAR: FUNCTION, NAME: PARAMETERS },
    label: "parameter <TYPE> <VAR> , <NAME>",
    text: "<TYPE> <VAR>, <NAME>",
    tooltip: "A parameter, followed by more.",
  },
  function_call: {
    shape: "value",
    parts: { FNAME: FUNCTION, NAME: OPTIONAL },
    label: "result of <FNAME> with <NAME>",
    text: "<FNAME>(<NAME>)",
    tooltip: "Calls a function with arguments, for its result.",
  },
  function_call_noparams: {
    shape: "value",
    parts: { FNAME: FUNCTION },
    label: "result of <FNAME>",
    text: "<FNAME>()",
    tooltip: "Calls a function, for its result.",
  },
  function_call_ret: {
    shape: "statement",
    parts: { FUNC: name("default"), NAME: OPTIONAL },
    label: "call <FUNC> with <NAME>",
    text: "<FUNC>(<NAME>);",
    tooltip: "Calls a function with arguments.",
  },
  function_call_ret_noparams: {
    shape: "statement",
    parts: { FUNC: name("default") },
    label: "call <FUNC>",
    text: "<FUNC>();",
    tooltip: "Calls a function.",
  },
  return: {
    shape: "last",
    parts: { NAME: OPTIONAL },
    label: "return <NAME>",
    text: "return <NAME>;",
    tooltip: "Leaves a function, with its result.",
  },
  return_void: {
    shape: "last",
    parts: {},
    label: "return",
    text: "return;",
    tooltip: "Leaves a void function.",
  },
};

/** The toolbox has a separator between the groups. */
export const CATEGORY_GROUPS: Category[][] = [
  [
    { name: "Program", hue: 90, blocks: PROGRAM },
    { name: "Logic", hue: 150, blocks: LOGIC },
    { name: "Loops", hue: 200, blocks: LOOPS },
    { name: "Math", hue: 245, blocks: MATH },
    { name: "Text", hue: 295, blocks: TEXT },
  ],
  [
    { name: "Variables", hue: 35, blocks: VARIABLES },
    { name: "Functions", hue: 345, blocks: FUNCTIONS },
  ],
];

const TYPES = new Map(CATEGORY_GROUPS.flat().flatMap(({ blocks }) => Object.entries(blocks)));

export const NAME_BLOCK = "variable_single_name";
export const NUMBER_BLOCK = "math_number";

/** The block of an operator, its choice in the menu `OP`, and the plug of its operands. */
interface Operator {
  type: string;
  value: string;
  level: number;
  accepts?: Plug;
}

/** Each operator by its Roonie text. */
export const OPERATORS = new Map<string, Operator>(
  [...TYPES].flatMap(([type, { parts }]) => {
    const { OP, A } = parts;
    if (OP?.kind !== "menu" || A?.kind !== "value") return [];
    return OP.choices.map(({ text, value, level = 0 }): [string, Operator] => [
      text,
      { type, value, level, accepts: A.accepts },
    ]);
  }),
);

/** The only block whose shape can change. Blockly records its shape as `Branches`. */
export const IF = "controls_if";
export interface Branches {
  elseIfCount?: number;
  hasElse?: boolean;
}

export function typeOf(block: BlockState): BlockType {
  const plain = TYPES.get(block.type);
  if (!plain) throw new Error(`Roonie has no block of the type “${block.type}”`);
  if (block.type !== IF) return plain;
  const { elseIfCount = 0, hasElse } = (block.extraState ?? {}) as Branches;
  const grown = { ...plain, parts: { ...plain.parts } };
  for (let branch = 1; branch <= elseIfCount; branch++) {
    Object.assign(grown.parts, { [`IF${branch}`]: BOOLEAN, [`DO${branch}`]: BODY });
    grown.text += `\nelse if (<IF${branch}>) { <DO${branch}> }`;
  }
  if (hasElse) {
    grown.parts.ELSE = BODY;
    grown.text += "\nelse { <ELSE> }";
  }
  return grown;
}
