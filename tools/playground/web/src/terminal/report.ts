// A failure as the terminal shows it.

import { withQuotes, wrapped } from "../prose";
import type { Failure, Problem } from "../protocol";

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
    const calls = problems.flatMap((problem) => problem.calls);
    const isCode = (line = ""): boolean => SOURCE_LINE.test(line) || calls.includes(line);
    return lines.map((line, index) => (isCode(bare[index]) ? line : withQuotes(line))).join("\n");
  }
  const heading = (text: string): string =>
    wrapped(`error: ${withQuotes(text)}`, columns).replace("error", `${RED}error${PLAIN}`);
  const told = problems.map((problem) => {
    const calls = problem.calls.map((call) => call.replace(/ {2,}(?=[\w ]+$)/, "  "));
    const rest = [...problem.remarks.map(withQuotes), ...(calls.length > 0 ? ["", ...calls] : [])];
    const parts = [heading(problem.message), excerpt(problem, source, columns)];
    return [...parts, wrapped(rest.join("\n"), columns)].filter(Boolean).join("\n");
  });
  return told.join("\n\n") || heading(message);
}

/** Shows as much of a problem's line as fits, with carets under the problem itself. */
function excerpt({ line, from, to }: Problem, source: string, columns: number): string {
  if (to === 0) return "";
  const margin = `${line} | `;
  const room = columns - margin.length;
  const before = [...source.slice(source.lastIndexOf("\n", from - 1) + 1, from).trimStart()];
  const after = [...source.slice(from, from + columns).replace(/\n.*/s, "")];
  const excess = before.length - Math.max(room - after.length, Math.floor(room / 2));
  if (excess > 0) before.splice(0, excess + 1, "…");
  if (before.length + after.length > room) after.splice(room - before.length - 1, Infinity, "…");
  const code = [...before, ...after].join("").replace(/\p{Cc}/gu, " ");
  const carets = "^".repeat(Math.max(1, Math.min(to - from, after.length)));
  return `${margin}${code}\n${"| ".padStart(margin.length)}${" ".repeat(before.length)}${RED}${carets}${PLAIN}`;
}
