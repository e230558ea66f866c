import { indented, type Code, type InputCopy, type Step, type Value } from '@ea/core';

/** How one kind of array is tested for overlap, and copied. */
export interface Memory {
  readonly name: (array: string) => string;
  /** Conditions on two arrays: that they share a byte, and that they do but start apart. */
  readonly overlap: (first: string, second: string) => string;
  readonly offset: (first: string, second: string) => string;
  /** The first elements of an array. */
  readonly first: (array: string, length: Value) => string;
  readonly copy: (array: string) => string;
}

/** The condition on which a `disjoint` step refuses. */
export function printOverlap(
  { arrays, lengths, unlessSame }: Step & { kind: 'disjoint' },
  memory: Memory,
): string {
  const [first, second] = [memory.name(arrays[0]), memory.name(arrays[1])];
  const whole = memory.overlap(first, second);
  if (!lengths) return whole;
  // Views take time to make, so the whole arrays are asked first.
  const test = unlessSame ? memory.offset : memory.overlap;
  return `${whole} and ${test(memory.first(first, lengths[0]), memory.first(second, lengths[1]))}`;
}

export function printCopies(copies: readonly InputCopy[] | undefined, memory: Memory): Code {
  return copies?.map(({ array, buffers }) => {
    const input = memory.name(array);
    const tests = buffers.map(({ name, unlessSame }) =>
      (unlessSame ? memory.offset : memory.overlap)(input, memory.name(name)),
    );
    return [`if ${tests.join(' or ')}:`, indented(`${input} = ${memory.copy(input)}`)];
  });
}
