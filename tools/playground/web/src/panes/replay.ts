// The calls and variables at one step, rebuilt from the writes that a recording holds.

import type {
  CompiledFunction,
  Element,
  Quad,
  Recording,
  Step,
  Value,
  Variable,
} from "../protocol";

export interface Cells {
  dimensions: number[];
  /** The array's first elements, row by row. */
  cells: string[];
  /** The indexes of the elements that the latest move changed. */
  fresh: Set<number>;
}

export interface Binding {
  name: string;
  value: Element | Cells;
  isTemporary: boolean;
  /** Whether the latest move set it. */
  isFresh: boolean;
}

export interface Call {
  function: CompiledFunction;
  /** The quadruple that runs next, or in a caller the call itself. */
  position: number;
  quad: Quad;
  variables: Binding[];
}

export interface Moment {
  /** The calls in progress, innermost first, and at most `maxCalls` of them. */
  calls: Call[];
  depth: number;
  /** The last state of `main`, once it has returned. */
  finishedMain?: Call;
  globals: Binding[];
  step: Step;
  /** The function that has just returned, if it gave a value. */
  returned?: { by: string; value: Element };
}

const GLOBALS = -1;

/** Rebuilds the state at step `index`. Values written after step `since` are marked as fresh. */
export function momentAt(
  recording: Recording,
  index: number,
  since: number,
  maxCalls: number,
): Moment {
  const steps = recording.steps.slice(0, index + 1);
  const stack: Step[] = [];
  for (let at: number | null = index; at !== null;) {
    const step: Step = item(steps, at);
    stack.push(step);
    at = item(recording.frames, step.frame).caller;
  }
  const isOfMain = ({ frame }: Step): boolean =>
    item(recording.frames, frame).function === recording.main;
  const endOfMain = stack.length === 1 ? steps.findLast(isOfMain) : undefined;

  const shown = stack.slice(0, maxCalls);
  const owners = [
    GLOBALS,
    ...[...shown, ...(endOfMain ? [endOfMain] : [])].map(({ frame }) => frame),
  ];
  const writes = new Map(owners.map((owner) => [owner, new Map<number, [Value, boolean][]>()]));
  for (const [at, step] of steps.entries()) {
    for (const [isGlobal, variable, value] of step.writes) {
      const own = writes.get(isGlobal ? GLOBALS : step.frame);
      const history = own?.get(variable) ?? [];
      history.push([value, at > Math.max(0, since)]);
      own?.set(variable, history);
    }
  }
  const bindings = (
    owner: number,
    variables: Variable[],
    isListed: (variable: Variable) => boolean,
  ): Binding[] =>
    variables.flatMap((variable, number) => {
      const history = writes.get(owner)?.get(number);
      return history && isListed(variable) ? [bound(variable, history)] : [];
    });
  const callAt = ({ frame, quad: position }: Step): Call => {
    const id = item(recording.frames, frame).function;
    const compiled = item(recording.functions, id);
    const variables = item(recording.variables, id);
    const quad = item(compiled.quads, position);
    // A temporary may still hold what it had in the iteration before, until it is written again.
    const isListed = ({ lifetime, regions }: Variable): boolean =>
      lifetime
        ? lifetime[0] < position && position <= lifetime[1]
        : (regions?.some(([from, to]) => from <= quad.to && quad.from < to) ?? true);
    return { function: compiled, position, quad, variables: bindings(frame, variables, isListed) };
  };
  const nameAt = (at: number): string =>
    item(recording.functions, item(recording.frames, item(steps, at).frame).function).name;
  const step = item(steps, index);
  return {
    calls: shown.map(callAt),
    depth: stack.length,
    finishedMain: endOfMain && callAt(endOfMain),
    globals: bindings(GLOBALS, recording.globals, () => true),
    step,
    returned: step.returned === null ? undefined : { by: nameAt(index - 1), value: step.returned },
  };
}

/** A write to an array holds only the elements that changed, so all its writes are replayed. */
function bound({ name, lifetime, dimensions }: Variable, history: [Value, boolean][]): Binding {
  const [latest, isFresh] = item(history, history.length - 1);
  const isTemporary = lifetime !== null;
  if (typeof latest === "string" || !("cells" in latest))
    return { name, value: latest, isTemporary, isFresh };
  const cells: string[] = [];
  const fresh: Set<number> = new Set();
  for (const [value, isRecent] of history) {
    for (const [at, cell] of typeof value !== "string" && "cells" in value ? value.cells : []) {
      if (isRecent && at in cells) fresh.add(at);
      cells[at] = cell;
    }
  }
  return {
    name,
    value: { dimensions: dimensions ?? [cells.length], cells, fresh },
    isTemporary,
    isFresh,
  };
}

function item<T>(items: T[], index: number): T {
  const found = items[index];
  if (found === undefined) throw new Error("The recording is incomplete.");
  return found;
}
