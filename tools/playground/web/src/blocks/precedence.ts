// How tightly an operand holds together, which decides whether it needs parentheses.

import { OPERATORS } from "./table";

/** A comment, a quoted literal, a word, or a symbol. */
const TOKEN = /\/\*[^]*?\*\/|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[\w.]+|[<>=]=|<>|\S/g;

/**
 * For each item of a list, the level of its loosest operator outside all brackets, or `Infinity`.
 * A field may hold any text, so only the text can tell.
 */
export function levelsOf(text: string): number[] {
  const levels: number[] = [];
  let level = Infinity;
  let depth = 0;
  let followsValue = false;
  for (const [token] of text.matchAll(TOKEN)) {
    if (token.startsWith("/*")) continue;
    const operator = OPERATORS.get(token);
    if (token === "(" || token === "[") depth++;
    if (token === ")" || token === "]") depth--;
    // A minus that follows no value is a sign, which binds tighter than any operator.
    if (depth === 0 && operator && followsValue) level = Math.min(level, operator.level);
    if (depth === 0 && token === ",") {
      levels.push(level);
      level = Infinity;
    }
    followsValue = !operator && token !== "," && token !== "=";
  }
  return [...levels, level];
}
