// Which calls take a stack of rows, and the words for those that are refused.
import { quote } from '../model/diagnostic';
import { aliasesOf } from './rules/aliases';
import type { Variant } from './forms/variant';
import type { Form, StackedArray, StackPlan } from './plan';
import { inputsOf } from './rules/collapse';
import type { Ruling } from './rules/ruling';

export interface Stacking {
  /** Present if the form takes a stack. */
  readonly plan?: StackPlan;
  /** Present if it has shaped arrays, and yet takes none. */
  readonly whyNot?: string;
}

export function stackingOf({ exported, outs }: Ruling, variant: Variant): Stacking {
  const { arrayOf, destinationOf } = variant;
  const inputs = inputsOf(exported).filter((param) => param.kind === 'pointer');
  const isWritten = (array: string): boolean =>
    exported.params.some(
      (each) => each.kind === 'pointer' && each.type.mutable && arrayOf(each.name) === array,
    );
  const arrays: StackedArray[] = [
    ...inputs.flatMap(({ name, shape }) =>
      shape && arrayOf(name) === name ? { name, rank: shape.length, written: isWritten(name) } : [],
    ),
    ...outs
      .filter((out) => destinationOf(out) === 'buffer')
      .map(({ name, shape }) => ({ name, rank: shape?.length, written: true })),
  ];
  if (arrays.every(({ rank }) => rank === undefined)) return {};

  const counted = outs.find(({ count }) => count);
  if (counted) return { whyNot: `${quote(counted.name)} has a count` };
  const shared = inputs.find(({ name, shape }) => !shape && isWritten(arrayOf(name)));
  if (shared) return { whyNot: `${quote(shared.name)} is written and has no \`@shape\`` };
  const aliases = aliasesOf(exported)
    .map(([first, second]) => [arrayOf(first), arrayOf(second)] as const)
    .filter(([first, second]) => first !== second);
  return { plan: { arrays, aliases } };
}

/** The axes of a row of the caller's array, if it may have a stack in front of so many. */
export function rowRankOf({ stack }: Form, array: string): number | undefined {
  return stack?.arrays.find(({ name }) => name === array)?.rank;
}

/** What a wrapper puts in a message about a stack. Shapes and strides are shown as tuples. */
export interface StackDetail {
  readonly of: 'array' | 'shape' | 'other' | 'other_shape' | 'stack' | 'strides' | 'row';
}

export type StackMessage = readonly (string | StackDetail)[];

function message(text: string): StackMessage {
  return text
    .split(/\{(\w+)\}/)
    .map((part, at) => (at % 2 === 0 ? part : { of: part as StackDetail['of'] }))
    .filter((part) => part !== '');
}

/** Each follows the wrapper's name and a colon. */
export const STACK_MESSAGES: {
  /** Of the first array that does not fit those before it, and the first of those that it misfits. */
  readonly mismatch: StackMessage;
  readonly partial: StackMessage;
  readonly overlapping: StackMessage;
  /** A colon and a guard's message follow it. The row is a number, or with more axes a tuple. */
  readonly row: StackMessage;
} = {
  mismatch: message(
    'the stacks of `{other}` and `{array}` must broadcast, but their shapes are {other_shape} and {shape}',
  ),
  partial: message(
    '`{array}` is written, so its shape must start with the whole stack {stack}, but is {shape}',
  ),
  overlapping: message(
    '`{array}` is written, so its rows must not overlap, but it has shape {shape} and strides {strides}',
  ),
  row: message('row {row}'),
};
