// Breakpoints, as dots in the editor's margin. They move with their lines.

import { type Extension, RangeSet, StateEffect, StateField } from "@codemirror/state";
import { type EditorView, gutter, GutterMarker, keymap } from "@codemirror/view";

import { element } from "./dom";

class Dot extends GutterMarker {
  override toDOM(): Node {
    return element("span", { class: "breakpoint" }, ["●"]);
  }
}

/** Toggles the breakpoint of the line that starts at an offset. */
const toggled = StateEffect.define<number>();

const dots = StateField.define<RangeSet<Dot>>({
  create: () => RangeSet.empty as RangeSet<Dot>,
  update(before, { changes, effects, newDoc }) {
    const starts = new Set(
      offsetsIn(before).map((at) => newDoc.lineAt(changes.mapPos(at, 1)).from),
    );
    for (const effect of effects) {
      if (effect.is(toggled) && !starts.delete(effect.value)) starts.add(effect.value);
    }
    return RangeSet.of(
      [...starts].map((start) => new Dot().range(start)),
      true,
    );
  },
});

function offsetsIn(set: RangeSet<Dot>): number[] {
  const offsets = [];
  for (const cursor = set.iter(); cursor.value; cursor.next()) offsets.push(cursor.from);
  return offsets;
}

export function toggleBreakpoint(view: EditorView, { from }: { from: number }): boolean {
  view.dispatch({ effects: toggled.of(view.state.doc.lineAt(from).from) });
  return true;
}

/** Moves each breakpoint to the line that `lineFor` gives, and returns those lines. */
export function settleBreakpoints(
  view: EditorView,
  lineFor: (line: number) => number,
): Set<number> {
  const { doc } = view.state;
  const old = offsetsIn(view.state.field(dots));
  const lines = new Set(old.map((at) => lineFor(doc.lineAt(at).number)));
  const starts = [...old, ...[...lines].map((line) => doc.line(line).from)];
  view.dispatch({ effects: starts.map((start) => toggled.of(start)) });
  return lines;
}

export const breakpoints: Extension = [
  dots,
  gutter({
    class: "breakpoints",
    markers: ({ state }) => state.field(dots),
    domEventHandlers: { mousedown: toggleBreakpoint },
  }),
  keymap.of([{ key: "F9", run: (view) => toggleBreakpoint(view, view.state.selection.main) }]),
];
