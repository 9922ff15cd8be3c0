// Indents lines and toggles comments. All five languages nest brackets and have `//` comments.

import { indentWithTab } from "@codemirror/commands";
import { type IndentContext, indentOnInput, indentService } from "@codemirror/language";
import { EditorState, type Extension } from "@codemirror/state";
import { keymap } from "@codemirror/view";

/** A string, or a comment to the end of its line. */
const PROSE = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\/\/.*/g;
/** How far back to look for a bracket that is still open. */
const MAX_LINES = 500;

/**
 * Indents one step more than the line of the innermost open bracket, or equally if the line closes
 * it. Outside all brackets, a line keeps the indentation of the one before.
 */
function indentation(context: IndentContext, position: number): number | null {
  const own = context.lineAt(position);
  const isClosing = /^\s*[)\]}]/.test(context.textAfterPos(position));
  let end = own.from;
  let depth = 0;
  for (let count = 0; count < MAX_LINES && end > 0; count++) {
    const { from } = context.state.doc.lineAt(end - 1);
    const code = context.state.sliceDoc(from, end).replace(PROSE, "");
    for (const character of [...code].reverse()) {
      depth += Number(")]}".includes(character)) - Number("([{".includes(character));
      if (depth < 0)
        return context.countColumn(code, code.search(/\S/)) + (isClosing ? 0 : context.unit);
    }
    end = from;
  }
  return null;
}

export const indenting: Extension = [
  EditorState.languageData.of(() => [
    { commentTokens: { line: "//" }, indentOnInput: /^\s*[)\]}]$/ },
  ]),
  indentService.of(indentation),
  indentOnInput(),
  keymap.of([indentWithTab]),
];
