// The text editor. It knows no language: its colours and underlines come from the compiler.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { highlightSelectionMatches, searchKeymap } from "@codemirror/search";
import {
  EditorState,
  type Extension,
  type Range,
  StateEffect,
  StateField,
} from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  highlightActiveLineGutter,
  keymap,
  lineNumbers,
  placeholder,
} from "@codemirror/view";

import { breakpoints, settleBreakpoints, toggleBreakpoint } from "./breakpoints";
import { element } from "./dom";
import { indenting } from "./indentation";
import { withCode } from "./prose";
import type { CommentMarks, Problem, Row, Token } from "./protocol";

/** Decorations that are set from outside, and follow the text as it is edited. */
class Layer {
  readonly set = StateEffect.define<Range<Decoration>[]>();
  readonly field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (decorations, { effects, changes }) => {
      const replacement = effects.findLast((effect) => effect.is(this.set));
      return replacement ? Decoration.set(replacement.value, true) : decorations.map(changes);
    },
    provide: (field) => EditorView.decorations.from(field),
  });
}

export interface EditorEvents {
  edited(): void;
  /** Reports the line under the pointer, or 0 when the pointer has left. */
  pointed(line: number): void;
  /** Reports the line that has been clicked, or that the cursor has moved to. */
  pinned(line: number): void;
}

export class Editor {
  private readonly view: EditorView;
  private readonly colours = new Layer();
  private readonly lit = new Layer();

  constructor(
    parent: HTMLElement,
    private readonly events: EditorEvents,
  ) {
    this.view = new EditorView({ parent });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  settleBreakpoints(lineFor: (line: number) => number): Set<number> {
    return settleBreakpoints(this.view, lineFor);
  }

  /** Begins another document, with an undo history of its own. */
  reset(text: string, isReadOnly: boolean, commentMarks: CommentMarks[]): void {
    const extensions = [indenting(commentMarks), this.extensions(isReadOnly)];
    this.view.setState(EditorState.create({ doc: text, extensions }));
    this.events.pinned(0);
  }

  replace(text: string): void {
    this.view.dispatch({
      changes: { from: 0, to: this.view.state.doc.length, insert: text },
    });
  }

  moveTo(offset: number): void {
    const anchor = Math.min(offset, this.view.state.doc.length);
    this.view.dispatch({ selection: { anchor }, scrollIntoView: true });
  }

  focus(): void {
    this.view.focus();
  }

  colour(tokens: Token[]): void {
    const marks = tokens.map(([from, to, kind]) =>
      Decoration.mark({ class: `token-${kind}` }).range(from, to),
    );
    this.view.dispatch({ effects: this.colours.set.of(marks) });
  }

  underline(problems: Problem[]): void {
    const diagnostics = problems.map(({ from, to, severity, message, remarks }) => {
      const text = [message, ...remarks].join("\n");
      return {
        from,
        to,
        severity,
        message: text,
        renderMessage: () => element("span", {}, withCode(text)),
      };
    });
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  /**
   * Highlights the line that a quadruple came from, and its own part of that line more strongly.
   */
  light(quad: Row | null): void {
    const { doc } = this.view.state;
    if (!quad || quad.from > doc.length)
      return this.view.dispatch({ effects: this.lit.set.of([]) });
    const line = doc.lineAt(quad.from);
    const ranges = [Decoration.line({ class: "lit" }).range(line.from)];
    const end = Math.min(quad.to, line.to);
    if (end > quad.from) ranges.push(Decoration.mark({ class: "lit-part" }).range(quad.from, end));
    this.view.dispatch({ effects: this.lit.set.of(ranges) });

    // CodeMirror's own scrolling would move the whole page on a narrow screen.
    const { top, bottom } = this.view.lineBlockAt(line.from);
    const box = this.view.scrollDOM;
    if (top < box.scrollTop || bottom > box.scrollTop + box.clientHeight - 20) {
      box.scrollTop = top - box.clientHeight / 3;
    }
  }

  private extensions(isReadOnly: boolean): Extension {
    return [
      lintGutter(),
      breakpoints,
      lineNumbers({ domEventHandlers: { mousedown: toggleBreakpoint } }),
      highlightActiveLineGutter(),
      EditorView.lineWrapping,
      history(),
      bracketMatching(),
      highlightSelectionMatches(),
      keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap]),
      placeholder(
        isReadOnly ? "No blocks yet." : "Write a program here, or choose one from Examples.",
      ),
      EditorState.readOnly.of(isReadOnly),
      EditorView.contentAttributes.of({ "aria-label": "Program text" }),
      this.colours.field,
      this.lit.field,
      EditorView.updateListener.of(({ docChanged, selectionSet, state }) => {
        if (docChanged) this.events.edited();
        if (selectionSet) this.events.pinned(state.doc.lineAt(state.selection.main.head).number);
      }),
      EditorView.domEventHandlers({
        mousemove: ({ clientX: x, clientY: y }, view) =>
          this.events.pointed(view.state.doc.lineAt(view.posAtCoords({ x, y }, false)).number),
        mouseleave: () => this.events.pointed(0),
      }),
    ];
  }
}
