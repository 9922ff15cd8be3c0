// A failure as the terminal shows it.

import { withQuotes, wrapped } from "../prose";
import type { Failure } from "../protocol";

// eslint-disable-next-line no-control-regex -- these are the codes that colour lamb's reports
export const COLOURS = /\x1b\[[\d;]*m/g;
const RED = "\x1b[1;91m";
const PLAIN = "\x1b[m";
const SOURCE_LINE = /^ *\d+ \|/;

/**
 * Formats a failure as `lamb` prints it, or more compactly if the terminal is too narrow for that.
 */
export function reportOf(
  { report, message, problems }: Failure,
  source: string,
  columns: number,
): string {
  const lines = report.split("\n");
  const bare = lines.map((line) => line.replace(COLOURS, ""));
  if (report && bare.every((line) => line.length <= columns)) {
    return lines
      .map((line, index) => (SOURCE_LINE.test(bare[index] ?? "") ? line : withQuotes(line)))
      .join("\n");
  }
  const heading = (text: string): string =>
    wrapped(`error: ${withQuotes(text)}`, columns).replace("error", `${RED}error${PLAIN}`);
  const sourceLines = source.split("\n");
  const told = problems.map(({ message, line, remarks }) => {
    const code =
      sourceLines[line - 1]
        ?.trim()
        .slice(0, 200)
        .replace(/\p{Cc}/gu, " ") ?? "";
    const rest = [`line ${line}: ${code}`, ...remarks.map(withQuotes)];
    return `${heading(message)}\n${wrapped(rest.join("\n"), columns)}`;
  });
  return told.join("\n\n") || heading(message);
}
