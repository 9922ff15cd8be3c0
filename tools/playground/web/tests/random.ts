// Seeded choices, so that a property test that fails does so again.

export class Random {
  constructor(private state: number) {}

  /** A whole number from 0 up to the bound, by a linear congruential generator's high bits. */
  below(bound: number): number {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * bound);
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }
}
