import { seededRandom } from "../instances.js";

/** Seeded random choices. */
export class Dice {
  /** Uniform in [0, 1). */
  readonly random: () => number;

  constructor(seed: number) {
    this.random = seededRandom(seed);
  }

  readonly chance = (probability: number): boolean => this.random() < probability;

  /** Both ends are included. */
  readonly whole = (from: number, to: number): number => from + Math.floor(this.random() * (to - from + 1));

  readonly pick = <Item>(items: readonly Item[]): Item => items[this.whole(0, items.length - 1)];

  /** The numbers below `length`, in a random order. */
  readonly order = (length: number): number[] => {
    const order = several(length, (index) => index);
    for (let last = length - 1; last > 0; last--) {
      const other = this.whole(0, last);
      [order[last], order[other]] = [order[other], order[last]];
    }
    return order;
  };
}

export function several<Item>(length: number, make: (index: number) => Item): Item[] {
  return Array.from({ length }, (_, index) => make(index));
}
