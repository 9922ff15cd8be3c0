// Formats lamb's messages, which put code between backticks, for the page and for the terminal.

const CODE = /`([^`\n]+|`)`/g;

export function withCode(message: string): (Node | string)[] {
  return message.split(CODE).map((part, index) => {
    if (index % 2 === 0) return part;
    return Object.assign(document.createElement("code"), { textContent: part });
  });
}

/** Replaces backticks with quotation marks, for places that show plain text. */
export function withQuotes(message: string): string {
  return message.replace(CODE, "‘$1’");
}

/** Wraps text between words. A word that is wider than a line is left whole. */
export function wrapped(text: string, columns: number): string {
  const fitting = new RegExp(`(.{1,${columns}}|\\S+)(?: +|$)`, "gu");
  const wrap = (line: string): string =>
    [...line.matchAll(fitting)].map(([, part]) => part).join("\n");
  return text.split("\n").map(wrap).join("\n");
}
