import fc from 'fast-check';

export interface Dice {
  /** From `low` to `high`, both included. */
  readonly int: (low: number, high: number) => number;
  readonly pick: <Item>(...items: Item[]) => Item;
}

/** Choices that depend on nothing but the seed. */
export function diceFor(seed: number): Dice {
  const [stream] = fc.sample(fc.infiniteStream(fc.noBias(fc.nat())), { seed, numRuns: 1 });
  const int = (low: number, high: number): number =>
    low + (Number(stream?.next().value) % (high - low + 1));
  return { int, pick: <Item>(...items: Item[]) => items[int(0, items.length - 1)] as Item };
}
