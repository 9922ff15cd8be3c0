// Finds the step that each of the stepper's buttons moves to. A position is the number of a step.

import type { Recording } from "../protocol";

export class Moves {
  private readonly lines: number[];
  private readonly depths: number[] = [];
  /**
   * `overCalls` still enters calls up to this depth, since the entry may do nothing but call
   * `main`.
   */
  private readonly minDepth: number;
  /** For each step, whether it starts a call or a new execution of a line. */
  private readonly startsLine: boolean[];

  /** `last` is the last position. */
  constructor(
    { steps, frames, functions, main }: Recording,
    private readonly last: number,
  ) {
    this.minDepth = main === null ? 0 : 1;
    const latest = new Map<number, { line: number; quad: number }>();
    this.lines = steps.map(
      ({ frame, quad }) => functions[frames[frame]?.function ?? 0]?.quads[quad]?.line ?? 0,
    );
    this.startsLine = steps.map(({ frame, quad }, at) => {
      const { caller = null, function: id } = frames[frame] ?? {};
      this.depths.push(caller === null ? 0 : (this.depths[caller] ?? 0) + 1);
      // An unconditional jump has the line of its `if` or loop, but runs no code of that line.
      if (functions[id ?? 0]?.quads[quad]?.isJump) return false;
      const line = this.lines[at] ?? 0;
      const before = latest.get(frame);
      latest.set(frame, { line, quad });
      return !before || before.line !== line || quad <= before.quad;
    });
  }

  nextLine(from: number): number {
    return this.search(from, 1, () => true);
  }

  previousLine(from: number): number {
    return this.search(from, -1, () => true);
  }

  /** The next line of this call, or of its caller. */
  overCalls(from: number): number {
    const depth = Math.max(this.depths[from] ?? 0, this.minDepth);
    return this.search(from, 1, (at) => (this.depths[at] ?? 0) <= depth);
  }

  toBreakpoint(from: number, breakpoints: Set<number>): number {
    return this.search(from, 1, (at) => breakpoints.has(this.lines[at] ?? 0));
  }

  private search(from: number, direction: 1 | -1, stops: (at: number) => boolean): number {
    let at = from + direction;
    while (at > 0 && at < this.last && !(this.startsLine[at] && stops(at))) at += direction;
    return Math.max(0, Math.min(at, this.last));
  }
}
