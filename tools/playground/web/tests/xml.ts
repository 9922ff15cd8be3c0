// Writes the XML of blocks.

export const block = (type, inside = "", attributes = "") =>
  `<block type="${type}" ${attributes}>${inside}</block>`;
export const field = (name, text) => `<field name="${name}">${text}</field>`;
export const value = (name, inside) => `<value name="${name}">${inside}</value>`;
export const next = (inside) => `<next>${inside}</next>`;
export const number = (text, attributes = "") =>
  block("math_number", field("NUM", text), attributes);
export const name = (text) => block("variable_single_name", field("VAR", text));
export const print = (inside, rest = "") => block("text_print", value("TEXT", inside) + rest);
export const xml = (...stacks) => `<xml>${stacks.join("")}</xml>`;
export const chain = (length) => (length ? print("", next(chain(length - 1))) : "");
export const program = (body) =>
  xml(block("program", next(block("main", `<statement name="NAME">${body}</statement>`))));
