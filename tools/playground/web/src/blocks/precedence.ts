// Finds the precedence of an operand's text, which decides whether it needs parentheses.

import { OPERATORS } from "./table";

/** A comment, a quoted literal, a word, or a symbol. */
const TOKEN = /\/\*[^]*?\*\/|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[\w.]+|[<>=]=|<>|\S/g;

/**
 * Returns, for each item of a comma-separated list, the lowest precedence of its operators outside
 * brackets, or `Infinity` if it has none. It scans the text, since a field may hold any.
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
