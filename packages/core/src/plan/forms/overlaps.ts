// What an `_into` or `_inplace` form does about a buffer that shares memory with another of the caller's arrays.
import type { Bindable, Pointer } from '../rules/support';
import type { InputCopy, Step, Value } from '../steps';
import type { Refusals } from './refusals';

/** One of the caller's arrays, and how many of its elements the call is about. */
export interface Extent {
  readonly param: Pointer;
  readonly length: Value;
  /** It is an input that is written over. An out is a buffer anyway. */
  readonly isBuffer?: boolean;
  /** It may be filled with zeros first, which an input in the same place would not survive. */
  readonly isCleared?: boolean;
}

export interface Overlaps {
  readonly refusals: readonly Step[];
  readonly copies: readonly InputCopy[];
}

/** An input that is only read is copied. A write cannot be kept apart so, and is refused. */
export function planOverlaps(
  exported: Bindable,
  arrays: readonly Extent[],
  words: Refusals,
): Overlaps {
  // A `restrict` array may overlap no written one, which has been checked already.
  const free = arrays.filter(({ param }) => !param.type.restrict);
  const buffers = free.filter(({ param, isBuffer }) => isBuffer ?? param.out);
  const inputs = free.filter((each) => !buffers.includes(each));

  const refusals = buffers.flatMap((buffer, index) =>
    [...inputs.filter(({ param }) => param.type.mutable), ...buffers.slice(0, index)].map(
      (other): Step => ({
        kind: 'disjoint',
        arrays: [other.param.name, buffer.param.name],
        lengths: [other.length, buffer.length],
        // Each might get a stand-in of its own, and one's writes would undo the other's.
        unlessSame:
          !buffer.isCleared &&
          !(buffer.param.stride ?? other.param.stride) &&
          worksInPlace(exported, buffer.param, other.param),
        refusal: words.bothWritten(other.param.name, buffer.param.name),
      }),
    ),
  );
  const copies = inputs
    .filter(({ param }) => !param.type.mutable && buffers.length > 0)
    .map(({ param }) => ({
      array: param.name,
      buffers: buffers.map((buffer) => ({
        name: buffer.param.name,
        unlessSame: !buffer.isCleared && worksInPlace(exported, buffer.param, param),
      })),
    }));
  return { refusals, copies };
}

/** Whether the result is right when the out's buffer starts where the other array does. */
function worksInPlace({ guard }: Bindable, out: Pointer, other: Pointer): boolean {
  // Metadata that came with no source lists nothing as clobbered, as nobody has looked.
  const seen = out.size?.proven !== undefined || guard !== undefined;
  const alike = out.element.name === other.element.name;
  const spared = out.out !== undefined && !out.out.clobbers?.includes(other.name);
  return seen && alike && spared && !other.out && other.inplace === undefined;
}
