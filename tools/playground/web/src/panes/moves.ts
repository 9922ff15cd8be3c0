// Finds the step that each of the stepper's buttons moves to. A position is the number of a step.

import type { Recording } from "../protocol";

/** What the buttons need to know of a step. */
interface Place {
  line: number;
  frame: number;
  depth: number;
  /** Whether the call has just come to this line from another, or round a loop. */
  startsLine: boolean;
  /**
   * Whether it is also the first time in this call and this iteration. An expression of several
   * lines comes back to its first line to finish.
   */
  entersLine: boolean;
  /** Whether a call has just returned a value. */
  followsReturn: boolean;
}

export class Moves {
  private readonly places: Place[] = [];
  /**
   * `overCalls` still enters calls up to this depth, since the entry may do nothing but call
   * `main`.
   */
  private readonly minDepth: number;
  /** The lines that have code, in rising order. */
  private readonly codeLines: number[];

  /** `last` is the last position. */
  constructor(
    { steps, frames, functions, main }: Recording,
    private readonly last: number,
  ) {
    this.minDepth = main === null ? 0 : 1;
    const code = functions.flatMap(({ quads }) => quads).filter((quad) => quad.runsItsLine);
    this.codeLines = [...new Set(code.map(({ line }) => line))].sort((one, other) => one - other);
    /** For each call, its latest quadruple and line, and the lines of its current iteration. */
    const paths = new Map<number, { quad: number; line: number; visited: Set<number> }>();
    for (const { frame, quad, returned } of steps) {
      const { caller = null, function: id = 0 } = frames[frame] ?? {};
      const { line = 0, runsItsLine = false } = functions[id]?.quads[quad] ?? {};
      const before = paths.get(frame);
      const path = before && before.quad < quad ? before : { line: 0, visited: new Set<number>() };
      this.places.push({
        line,
        frame,
        depth: caller === null ? 0 : (this.places[caller]?.depth ?? 0) + 1,
        startsLine: runsItsLine && line !== path.line,
        entersLine: runsItsLine && !path.visited.has(line),
        followsReturn: returned !== null,
      });
      if (runsItsLine) path.visited.add((path.line = line));
      paths.set(frame, { ...path, quad });
    }
  }

  nextLine(from: number): number {
    return this.search(from, 1, isStop);
  }

  previousLine(from: number): number {
    return this.search(from, -1, isStop);
  }

  /** The next line of this call, or else its return to its caller. */
  overCalls(from: number): number {
    const { depth = 0, frame } = this.places[from] ?? {};
    // A tail call has this depth too, but is another call.
    const isOwn = (place: Place): boolean =>
      place.frame === frame || (depth < this.minDepth && place.depth === this.minDepth);
    return this.search(from, 1, (place) =>
      isOwn(place) ? place.startsLine : place.depth < depth && isStop(place),
    );
  }

  toBreakpoint(from: number, breakpoints: Set<number>): number {
    return this.search(from, 1, ({ line, entersLine }) => entersLine && breakpoints.has(line));
  }

  /** The line at which a breakpoint can stop: the next that has code, or else the last. */
  lineWithCode(line: number): number {
    return this.codeLines.find((each) => each >= line) ?? this.codeLines.at(-1) ?? line;
  }

  private search(from: number, direction: 1 | -1, stops: (place: Place) => boolean): number {
    const endsSearch = (place: Place | undefined): boolean => !place || stops(place);
    let at = from + direction;
    while (at > 0 && !endsSearch(this.places[at])) at += direction;
    return Math.max(0, Math.min(at, this.last));
  }
}

function isStop({ startsLine, followsReturn }: Place): boolean {
  return startsLine || followsReturn;
}
