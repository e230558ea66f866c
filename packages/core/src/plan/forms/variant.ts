// What sets the forms of one export apart: where each out goes.
import { formatShape, productOf } from '../../model/shapes';
import type { Feature } from '../plan';
import { giverOf } from '../rules/collapse';
import { collapsedLength } from '../rules/input-sizes';
import type { Out } from '../rules/outs';
import { isSameSize } from '../rules/proven';
import type { Ruling } from '../rules/ruling';

/** What a printer can print. `Feature` is closed, as plugins have released code that lists it. */
export type Abilities = readonly (Feature | 'stacks')[];

export type VariantName = 'allocating' | 'into' | 'inplace' | 'parallel';

/** Where an out's elements go, and what the caller gets of them. */
export type Destination =
  /** A new array, which is returned. */
  | 'allocated'
  /** One element of the wrapper's own, which carries a count, or is returned as a scalar. */
  | 'count'
  | 'scalar'
  /** A parameter of an `_into` form, or with the feature `buffers` of any. */
  | 'buffer'
  /** All of an input, or its start, of which a view is returned. */
  | 'input'
  | 'start of input';

export interface Variant {
  readonly name: string;
  /** The caller's array that stands for a pointer: itself, unless it is written over an input. */
  readonly arrayOf: (pointer: string) => string;
  readonly destinationOf: (out: Out) => Destination;
  /** Whether its buffers stand for new arrays, and so get zeros where the kernel does not write. */
  readonly clears: boolean;
}

export function variantOf(ruling: Ruling, kind: VariantName, features: Abilities): Variant {
  const { name, params } = ruling.exported;
  const overInputs = new Map(
    params.flatMap((param) =>
      kind === 'inplace' && param.inplace ? [[param.name, param.inplace] as const] : [],
    ),
  );
  const clears = features.includes('buffers') && (kind === 'allocating' || kind === 'inplace');
  return {
    clears,
    name: kind === 'allocating' ? name : `${name}_${kind}`,
    arrayOf: (pointer) => overInputs.get(pointer) ?? pointer,
    destinationOf: (out) => {
      const input = overInputs.get(out.name);
      if (input) return takesAll(out, input, ruling) ? 'input' : 'start of input';
      if (out.usedUp) return 'count';
      if (out.scalar && features.includes('scalars')) return 'scalar';
      return kind === 'into' || clears ? 'buffer' : 'allocated';
    },
  };
}

/** Whether every call that is accepted has an input of just the out's length, and of its shape. */
function takesAll({ cap, count, shape }: Out, input: string, ruling: Ruling): boolean {
  const { exported, collapses, sizes } = ruling;
  const own = exported.params.find(({ name }) => name === input)?.shape;
  if (count) return false;
  if (own) return shape ? formatShape(shape) === formatShape(own) : isSameSize(cap, productOf(own));
  const [length, size] = [collapsedLength(cap, collapses), sizes.get(input)];
  const most = size?.kind === 'match' ? size.length : size?.kind === 'open' && size.atMost;
  const isHeld = length !== undefined && (most === length || giverOf(length, collapses) === input);
  return isHeld && (shape?.length ?? 1) === 1;
}
