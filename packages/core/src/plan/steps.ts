import { integer, type Comparison, type Expression } from '../model/expression';
import type { Reference } from '../model/module';
import { RECORD } from '../model/twins';
import type { IntegerType } from '../model/types';
import type { ElementType } from './plan';

/** An integer that a wrapper has at hand. */
export type Operand =
  | Reference
  /** An `i64` that an earlier step has set. */
  | { readonly kind: 'local'; readonly name: string }
  | {
      /** How many elements the caller's array has. */
      readonly kind: 'length';
      readonly array: string;
      /**
       * Only with the feature `shapes`. In place of that: the length of one axis, from 0; how many
       * axes it has; or, only in a message, all of them as NumPy shows them: `(2, 3)`, `(4,)`, `()`.
       */
      readonly measure?: number | 'rank' | 'shape';
      /**
       * Only in a form that has `strided`. In place of that: the elements from one line to the next.
       * It is a line's length if the row is contiguous, and negative if a line is not.
       */
      readonly stride?: true;
    };

/**
 * Arithmetic in `i64`, to which each operand is converted first. It cannot overflow or divide by
 * zero, even in a branch that is not taken: whatever could has become a step of its own. With the
 * feature `guards`, a `u64` may be beyond `i64`. It gives the same call whether or not it wraps.
 */
export type Value = Expression<Operand>;

export interface Refusal {
  /** `range` is an integer that does not fit its type; `count` is the kernel's fault. */
  readonly kind: 'size' | 'requirement' | 'overlap' | 'count' | 'range';
  /** Text, and operands to show in decimal as they are, without conversion. */
  readonly message: readonly (string | Operand)[];
}

export type Step =
  | { readonly kind: 'define'; readonly local: string; readonly value: Value }
  | {
      /** Sets `local` to the result, or refuses if that is no `i64`. */
      readonly kind: 'checked';
      readonly local: string;
      readonly operator: '+' | '-' | '*';
      readonly left: Value;
      readonly right: Value;
      readonly refusal: Refusal;
    }
  | {
      /** Sets `local` to a `u64` operand, or refuses if that is no `i64`. */
      readonly kind: 'convert';
      readonly local: string;
      readonly operand: Operand;
      readonly refusal: Refusal;
    }
  | {
      /** Refuses at the first comparison that holds. A later one may ask for an axis that is missing. */
      readonly kind: 'check';
      readonly refuseIf: readonly Comparison<Operand>[];
      readonly refusal: Refusal;
    }
  | {
      /** Refuses if two of the caller's arrays share a byte. */
      readonly kind: 'disjoint';
      readonly arrays: readonly [string, string];
      /** Only with the feature `overlaps`: just so many elements of each count. It has them. */
      readonly lengths?: readonly [Value, Value];
      /** Only with the feature `overlaps`: arrays that start at the same address pass. */
      readonly unlessSame?: boolean;
      readonly refusal: Refusal;
    }
  | Allocation
  | {
      readonly kind: 'call';
      readonly args: readonly Argument[];
      /** Only in a plan with the feature `guards`. */
      readonly twin?: TwinCall;
      /** Only in a plan with the feature `overlaps`. */
      readonly copies?: readonly InputCopy[];
      /** Only in a plan with the feature `buffers`. They come after the copies. */
      readonly clears?: readonly Clearing[];
    };

/** The start of a buffer, to be filled with zeros before the kernel runs. */
export interface Clearing {
  readonly array: string;
  /** The buffer has that many elements. */
  readonly length: Value;
  /** Absent if it always is. */
  readonly when?: Comparison<Operand>;
}

/** An input for which the kernel gets a copy, if it shares a byte with any of these buffers. */
export interface InputCopy {
  readonly array: string;
  /** With `unlessSame`, a buffer that starts where the input does asks for no copy. */
  readonly buffers: readonly { readonly name: string; readonly unlessSame: boolean }[];
}

/**
 * Calls the export's twin in its place, with the same arguments and then a record that holds the
 * lengths. If a fault is in the record afterwards, the wrapper raises it and does no further step.
 */
export interface TwinCall {
  /** The twin is called if any of these holds. Absent if it always is. */
  readonly when?: readonly Comparison<Operand>[];
  /** One for each of the twin's arrays. */
  readonly lengths: readonly Value[];
}

/** What the record holds when the twin is called. */
export function recordOf({ lengths }: TwinCall): Value[] {
  return [...Array<Value>(RECORD.lengths).fill(integer(0n)), ...lengths];
}

export interface Allocation {
  readonly kind: 'allocate';
  readonly array: string;
  readonly element: ElementType;
  /** Never negative. */
  readonly length: Value;
  /** The input whose shape it takes, in a language that has shapes. */
  readonly shapeOf?: string;
  /** Only with the feature `shapes`: its axes. None is negative, and their product is `length`. */
  readonly shape?: readonly Value[];
  /** False only where the kernel is sure to write every element, and to read none first. */
  readonly zeroed: boolean;
  /** Only in a plan with the feature `guards`: it is zeroed after all if this holds. */
  readonly zeroedIf?: Comparison<Operand>;
  /** One element: a count, or a `scalar` result. The array is not returned, so it may be on the stack. */
  readonly scratch: boolean;
}

export type Argument =
  | { readonly kind: 'array'; readonly name: string; readonly mutable: boolean }
  | { readonly kind: 'scalar'; readonly name: string }
  /** A collapsed length: a local, which has been checked to fit `type`. */
  | { readonly kind: 'local'; readonly name: string; readonly type: IntegerType };

/** The names that the steps bring into being, in order. */
export function localsOf(steps: readonly Step[]): string[] {
  return steps.flatMap((step) => {
    if (step.kind === 'allocate') return [step.array];
    return 'local' in step ? [step.local] : [];
  });
}
