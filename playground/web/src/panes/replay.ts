// The calls and variables at one step, rebuilt from the writes that a recording holds.

import type { CompiledFunction, Quad, Recording, Step } from "../protocol";

export interface Binding {
  name: string;
  value: string;
  isTemporary: boolean;
  /** Whether the step before set it. */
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
  /** The innermost first, and no more than were asked for. */
  calls: Call[];
  depth: number;
  globals: Binding[];
  outputBytes: number;
}

const GLOBALS = -1;

export function momentAt(recording: Recording, index: number, mostCalls: number): Moment {
  const now = item(recording.steps, index);
  const stack: Step[] = [];
  for (let at: number | null = index; at !== null;) {
    const step: Step = item(recording.steps, at);
    stack.push(step);
    at = item(recording.frames, step.frame).caller;
  }

  const shown = stack.slice(0, mostCalls);
  const owners = [GLOBALS, ...shown.map(({ frame }) => frame)];
  const values = new Map(owners.map((owner) => [owner, new Map<number, [string, Step]>()]));
  for (const step of recording.steps.slice(0, index + 1)) {
    for (const [isGlobal, variable, value] of step.writes) {
      values.get(isGlobal ? GLOBALS : step.frame)?.set(variable, [value, step]);
    }
  }
  const bind = (owner: number, variable: number, name: string, isTemporary: boolean): Binding[] => {
    const [value, writer] = values.get(owner)?.get(variable) ?? [];
    return value === undefined
      ? []
      : [{ name, value, isTemporary, isFresh: index > 0 && writer === now }];
  };

  const calls = shown.map(({ frame, quad: position }): Call => {
    const id = item(recording.frames, frame).function;
    const variables = item(recording.variables, id).flatMap(({ name, lifetime }, variable) => {
      const matters = !lifetime || (lifetime[0] <= position && position <= lifetime[1]);
      return matters ? bind(frame, variable, name, lifetime !== null) : [];
    });
    const compiled = item(recording.functions, id);
    return { function: compiled, position, quad: item(compiled.quads, position), variables };
  });
  const globals = recording.globals.flatMap((name, variable) =>
    bind(GLOBALS, variable, name, false),
  );
  return { calls, depth: stack.length, globals, outputBytes: now.outputBytes };
}

function item<T>(items: T[], index: number): T {
  const found = items[index];
  if (found === undefined) throw new Error("The recording is incomplete.");
  return found;
}
