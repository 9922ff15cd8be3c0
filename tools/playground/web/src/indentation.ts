// Indents lines and toggles comments. All five languages nest brackets and have `//` comments.

import { indentWithTab } from "@codemirror/commands";
import { type IndentContext, indentOnInput, indentService } from "@codemirror/language";
import { EditorState, type Extension } from "@codemirror/state";
import { keymap } from "@codemirror/view";

import type { CommentMarks } from "./protocol";

const STRING = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'/;
/** How far back to look for a bracket that is still open. */
const MAX_LINES = 500;

/**
 * Indents one step more than the line of the innermost open bracket, or equally if the line closes
 * it. Outside all brackets, a line keeps the indentation of the one before.
 */
function indentation(context: IndentContext, position: number, prose: RegExp): number | null {
  const { doc } = context.state;
  const end = context.lineAt(position).from;
  const start = doc.line(Math.max(1, doc.lineAt(end).number - MAX_LINES)).from;
  const code = doc.sliceString(start, end).replace(prose, (found) => found.replace(/./g, "_"));
  const isClosing = /^\s*[)\]}]/.test(context.textAfterPos(position));
  for (let at = code.length - 1, depth = 0; at >= 0; at--) {
    depth += Number(")]}".includes(code.charAt(at))) - Number("([{".includes(code.charAt(at)));
    if (depth < 0) return context.lineIndent(start + at, -1) + (isClosing ? 0 : context.unit);
  }
  return null;
}

/** Matches each string and comment, whose brackets do not count. */
function proseOf(marks: CommentMarks[]): RegExp {
  const literal = (mark: string): string => mark.replaceAll("*", "\\*");
  const comments = marks.map(([from, to]) => `${literal(from)}[^]*?(?:${literal(to)}|$)`);
  return new RegExp([STRING.source, ...comments].join("|"), "g");
}

export function indenting(marks: CommentMarks[]): Extension {
  const prose = proseOf(marks);
  return [
    EditorState.languageData.of(() => [
      { commentTokens: { line: "//" }, indentOnInput: /^\s*[)\]}]$/ },
    ]),
    indentService.of((context, position) => indentation(context, position, prose)),
    indentOnInput(),
    keymap.of([indentWithTab]),
  ];
}
