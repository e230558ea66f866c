import type { Finding } from '../model/diagnostic';
import type {
  Condition,
  Export,
  Expr,
  Literal,
  ParamSize,
  Reduction,
  WorstCase,
} from '../model/module';
import type { PrimitiveType, ScalarType } from '../model/types';
import type { Refusal, Step, Value } from './steps';

/**
 * What a plan may hold beyond what the first release's did. A printer says which it can print.
 * - `guards`: `CallPlan.twin`, a call step's `twin`, and an allocation's `zeroedIf`.
 * - `overlaps`: a call step's `copies`, and a `disjoint` step's `lengths` and `unlessSame`.
 * - `shapes`, for a language whose arrays have axes: a length's `measure`, and each `shape`.
 * - `scalars`: an array result that is `scalar`.
 * - `inplace`: `CallPlan.inplace`. Unless the language keeps arrays apart, it needs `overlaps`.
 * - `buffers`, for a language that returns no new array: every form takes its outs as buffers, and
 *   a call step `clears` those that would have been allocated with zeros. It needs `overlaps`.
 */
export type Feature = 'guards' | 'overlaps' | 'shapes' | 'scalars' | 'inplace' | 'buffers';

/** Every decision about a module's bindings, as plain data. A printer adds only spelling. */
export interface ModulePlan {
  readonly name: string;
  readonly doc?: string;
  readonly library: string;
  readonly fingerprint?: string;
  /** The structs that an array may hold, each after those that it contains. */
  readonly structs: readonly StructLayout[];
  /** Exports that cannot be called through the C ABI at all are left out. */
  readonly exports: readonly ExportPlan[];
  readonly findings: readonly Finding[];
}

/** What an array or a struct's field holds. */
export type ElementType =
  | { readonly kind: 'primitive'; readonly name: PrimitiveType }
  | { readonly kind: 'struct'; readonly name: string };

export interface StructLayout {
  readonly name: string;
  readonly doc?: string;
  readonly size: number;
  readonly alignment: number;
  readonly fields: readonly {
    readonly name: string;
    readonly type: ElementType;
    readonly offset: number;
  }[];
}

export interface RawPointer {
  readonly kind: 'pointer';
  readonly mutable: boolean;
  /** `opaque` stands for a vector, or a struct that has no layout here. */
  readonly to: ElementType | RawPointer | { readonly kind: 'opaque' };
}

export type RawType = { readonly kind: 'primitive'; readonly name: ScalarType } | RawPointer;

/** The C function. Of a `bool` result, only the lowest bit is defined: read a byte and mask it. */
export interface Signature {
  readonly params: readonly { readonly name: string; readonly type: RawType }[];
  readonly returns?: RawType;
}

export type ExportPlan = CallPlan | RawPlan;

/** An export that gets only the raw function. */
export interface RawPlan {
  readonly kind: 'raw';
  readonly name: string;
  readonly doc?: string;
  readonly signature: Signature;
  /** A sentence for the documentation. */
  readonly reason: string;
}

/** An export that gets checked wrappers as well. */
export interface CallPlan extends Pick<Export, 'name' | 'doc' | 'backward'> {
  readonly kind: 'call';
  readonly signature: Signature;
  readonly allocating: Form;
  /** Present if an out is returned. */
  readonly into?: Form;
  /** Present if the export is marked `@inplace`. Its call passes an array more than once. */
  readonly inplace?: Form;
  /**
   * Every array has the same length, and each element is treated alike and by itself. So arrays of
   * one shape may be in any order in memory, if it is the same for all.
   */
  readonly elementwise?: boolean;
  /** Its sizes and integers do not show how long a call takes. */
  readonly openEnded?: boolean;
  /** Present if the export is marked `@parallel`. */
  readonly parallel?: ParallelPlan;
  /**
   * Only from `planWithStacks`: the allocating form under the name `_parallel`, which splits its
   * stack among threads. Where there is a `parallel`, its form does that, and this is absent.
   */
  readonly threaded?: Form;
  /** What each call must satisfy besides sizes, for the documentation: `len(a) % 8 == 0`. */
  readonly requires: readonly string[];
  /** The arrays that nothing checks. If there are any, a call can overrun. */
  readonly unknownSizes: readonly string[];
  /** Present if the export has a guarded twin. */
  readonly twin?: TwinPlan;
  /** Present if a call that has no proof runs unguarded: a sentence for the documentation. */
  readonly unguarded?: string;
  readonly contract: Contract;
}

/** The C function that does an export's work, and checks as it runs what is not proven. */
export interface TwinPlan {
  readonly symbol: string;
  /** The export's, and then a pointer to the record. */
  readonly signature: Signature;
  /**
   * The names of its pointers, in the order of their lengths in the record. If the source includes
   * files, the words for those come after them: see `FILE_STEP`.
   */
  readonly arrays: readonly string[];
  /** Whether every call goes to it. */
  readonly always: boolean;
}

/** What the steps enforce, as a statement about the C function. It is what `verify` tests. */
export interface Contract {
  /** A call that fails one of these is refused. */
  readonly conditions: readonly Condition[];
  /** Of an export that has a twin: a call that fails one of these goes to it. */
  readonly limits?: readonly Condition[];
  /** One for each pointer, in order. */
  readonly arrays: readonly ArrayTerms[];
}

export interface ArrayTerms {
  readonly name: string;
  readonly element: ElementType;
  /** A `filled` out is not zeroed. */
  readonly role: 'input' | 'in-place' | 'out' | 'filled';
  readonly origin: SizeOrigin;
  /** The size that `origin` gives. A negative one means none. */
  readonly size?: Expr;
  /** The fewest elements that it can come with: its size, or the length that it gives or shares. */
  readonly elements?: Expr;
  /** Whether its body has a proof, whatever the origin. */
  readonly proven: boolean;
  /** What that proof says it needs. */
  readonly need?: Expr;
  /** Present if that is only a worst case. */
  readonly worstCase?: WorstCase;
  /** Why it has no proof, where the metadata says. */
  readonly unknown?: ParamSize['unknown'];
}

/** A wrapper whose call is made once for each chunk. Every array is cut at the same places. */
export interface ParallelPlan {
  /**
   * The allocating form under its own name. Its steps check the whole arrays, and choose between
   * the export and its twin for all chunks. Only a plain call gives a twin the step's `lengths`.
   */
  readonly form: Form;
  /** The local that holds every array's length. Each call gets its chunk's length in its place. */
  readonly length: string;
  /** Each chunk starts at a multiple of all of these. None is zero, but one may be negative. */
  readonly multiples: readonly Value[];
  /** No chunk is shorter, so an array that is not twice as long gets a plain call. */
  readonly least: Value;
  /** If two of these overlap, other than element for element, order matters: make a plain call. */
  readonly aliases: readonly (readonly [string, string])[];
  /** A chunk may depend on the others, or a twin go anywhere in the arrays: make a plain call. */
  readonly whole?: boolean;
  /** Present if the kernel returns a value. A sum wraps or rounds to its type, and a NaN wins. */
  readonly reduction?: Reduction;
}

/**
 * One wrapper. Its parameters, the arrays that it allocates and its locals all have different
 * names, which a printer still has to make legal in its language.
 */
export interface Form {
  /** The export's name, or that and `_into`, `_inplace` or `_parallel`. */
  readonly name: string;
  readonly params: readonly FormParam[];
  /** To be done in this order. Exactly one is the call. */
  readonly steps: readonly Step[];
  /** None is returned as nothing, one bare, several as a tuple. */
  readonly results: readonly Result[];
  /** Only with the feature `shapes`. They are looked at after the checks, and before the call. */
  readonly broadcasts?: readonly Broadcast[];
  /** Only from `planWithStacks`. Present if the form takes a stack. */
  readonly stack?: StackPlan;
  /** Only from `planWithStacks`: the arrays that have a `@stride`, allocated ones included. */
  readonly strided?: readonly StridedArray[];
}

/**
 * A form whose shaped arrays may have more axes in front. Those broadcast, by NumPy's rules, to the
 * *stack*, and the kernel is called once for each of its *rows*, in C's order.
 *
 * The stack is found first. A call has one if an array has more axes than its `rank`, unless that
 * is 0 and it has one element. The steps are then done once, and speak of one row: a length is that
 * of a row, an axis counts from a row's first, and `shapeOf` gives a row's shape. Only the measures
 * `rank` and `shape` are the whole array's. Each allocation, `scratch` or not, and each result gets
 * the stack's axes in front, so a returned value or a `scalar` becomes an array.
 *
 * Overlap is judged on all rows at once. Two arrays are the "same" if each row starts where the
 * other's does, and meets no other row.
 */
export interface StackPlan {
  /** The caller's arrays that have rows. All others are read, and shared by every row. */
  readonly arrays: readonly StackedArray[];
  /** If two of these overlap and are not the same, the order of rows matters: use one thread. */
  readonly aliases: readonly (readonly [string, string])[];
}

/** Each row is contiguous, unless the array is `strided`. The stack's axes may have any strides. */
export interface StackedArray {
  readonly name: string;
  /**
   * The axes of a row. Absent for a buffer that has no shape: it has no say in the stack, and its
   * row is whatever follows as many axes as the stack has.
   */
  readonly rank?: number;
  /** It must have just the stack's axes in front, and no two of its elements may overlap. */
  readonly written: boolean;
}

/**
 * An array whose *lines* may lie apart: they are the items of the first axis of its shape. It is
 * taken in any layout, though a written one may not overlap itself. If its own `stride` is not the
 * local's value, the kernel gets a zeroed stand-in that has that stride: the array is copied into
 * it just before the call, and if it is written, back afterwards.
 */
export interface StridedArray {
  readonly name: string;
  /** The local that holds the elements from one line to the next. It is no less than a line. */
  readonly stride: string;
  /** The axes of its shape: two or more. */
  readonly rank: number;
  readonly written: boolean;
  /**
   * The kernel may touch the gap after each line, the last one's too. So the array gets a stand-in,
   * which has them all, whenever the stride is more than a line.
   */
  readonly padded?: boolean;
}

/**
 * Two inputs of one length. If NumPy would broadcast their shapes to one of more elements, the
 * wrapper gives its language's warning, and goes on.
 */
export interface Broadcast {
  readonly arrays: readonly [string, string];
  readonly message: Refusal['message'];
}

export type FormParam = ScalarParam | ArrayParam;

export interface ScalarParam {
  readonly kind: 'scalar';
  readonly name: string;
  readonly type: ScalarType;
  readonly default?: Literal;
  /** The length of a returned array depends on it. */
  readonly sizesResult: boolean;
}

export type SizeOrigin = 'declared' | 'proven' | 'assumed' | 'unknown';

export interface ArrayParam {
  readonly kind: 'array';
  readonly name: string;
  readonly element: ElementType;
  /** `write` is a `*mut` input; `buffer` is where an `_into` form puts an out. Both are written. */
  readonly access: 'read' | 'write' | 'buffer';
  readonly origin: SizeOrigin;
  /** Sentences on its size, for the documentation. */
  readonly doc: string;
}

export type Result = { readonly kind: 'returned'; readonly type: ScalarType } | ArrayResult;

export interface ArrayResult {
  readonly kind: 'array';
  /** An array that the form allocates, or a parameter, of which the result is a view. */
  readonly name: string;
  readonly element: ElementType;
  /** Return only this many elements. The steps have checked that the array has them. */
  readonly trimTo?: Value;
  /** The input whose shape it takes, in a language that has shapes. */
  readonly shapeOf?: string;
  /** Only with the feature `shapes`: its axes. Their product is its length. */
  readonly shape?: readonly Value[];
  /** Only with the feature `scalars`: it has one element, which is returned in its place. */
  readonly scalar?: boolean;
  /** Its length is not known until the kernel has run. */
  readonly dataDependent: boolean;
  /** A sentence on its length, for the documentation. */
  readonly doc: string;
}
