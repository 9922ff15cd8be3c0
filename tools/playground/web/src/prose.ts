// lamb's messages put code between backticks. Each place that shows one has its own way to set that off.

const CODE = /`([^`\n]+|`)`/g;

export function withCode(message: string): (Node | string)[] {
  return message.split(CODE).map((part, index) => {
    if (index % 2 === 0) return part;
    return Object.assign(document.createElement("code"), { textContent: part });
  });
}

/** For the places that take plain text. */
export function withQuotes(message: string): string {
  return message.replace(CODE, "‘$1’");
}

/** Lines that break between words. Only a word that is wider than a line is left to break elsewhere. */
export function wrapped(text: string, columns: number): string {
  const fitting = new RegExp(`(.{1,${columns}}|\\S+)(?: +|$)`, "gu");
  const wrap = (line: string): string =>
    [...line.matchAll(fitting)].map(([, part]) => part).join("\n");
  return text.split("\n").map(wrap).join("\n");
}
