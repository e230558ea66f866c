import type { Comparison, Expression } from './expression';
import { printComparison, printExpression, type Notation } from './print-expression';
import type { IntegerType, Type } from './types';

/** All that a `.ea.json` file says. It speaks no target language and holds no source position. */
export interface Module {
  /** From the file's name; it is not stored in the file. */
  readonly name: string;
  /** The shared library's file name, without folders. */
  readonly library: string;
  readonly fingerprint?: string;
  readonly doc?: string;
  readonly exports: readonly Export[];
  readonly structs: readonly Struct[];
  /** The included files that a guard may name, from the source's folder. */
  readonly includes?: readonly string[];
}

export interface Export {
  readonly name: string;
  readonly doc?: string;
  /** In the C function's order, a kernel's bound included. */
  readonly params: readonly Param[];
  readonly returns?: Type;
  /** Present on an `export kernel`, whose last parameter is its bound. */
  readonly kernel?: KernelLoop;
  readonly requires: readonly Condition[];
  /** What the proven sizes rest on besides `requires`: mostly, that no index wraps around. */
  readonly limits?: readonly Condition[];
  /** Present if a call may need more checks than can be made before it. */
  readonly guard?: Guard;
  /** The export that computes this one's gradient. */
  readonly backward?: string;
  readonly parallel?: {
    readonly reduction?: Reduction;
    /** The body does not show its elements to be independent, so a call is never split. */
    readonly whole?: boolean;
    /** Chunks start at multiples of this, so that no pass of a loop lies across a cut. */
    readonly multiple?: number;
  };
  /** Each element is treated alike and by itself, so their order in memory does not matter. */
  readonly elementwise?: boolean;
  /** It recurses, or has a loop that no integer counts. So even a small call may take long. */
  readonly openEnded?: boolean;
}

export const GUARDED_CALLS = ['all', 'some'] as const;
/** `all` is for a library whose checked calls trust no proof. */
export const GUARD_MODES = ['needed', 'all'] as const;
export type GuardMode = (typeof GUARD_MODES)[number];
export const MISSING_TWINS = ['unchecked', 'unread'] as const;

/** The calls that no proof covers. They go to the export's twin, which checks as it runs. */
export interface Guard {
  /** `some` are those that break a limit, or come with less than a worst-case size. */
  readonly calls: (typeof GUARDED_CALLS)[number];
  /** There is no twin: the author wrote `@unchecked`, or the body could not be read. */
  readonly missing?: (typeof MISSING_TWINS)[number];
}

export function hasTwin({ guard }: Pick<Export, 'guard'>): boolean {
  return guard !== undefined && !guard.missing;
}

/** The export as format version 1 describes it. */
export function withoutGuard<Described extends Pick<Export, 'guard' | 'params'>>(
  exported: Described,
): Described {
  if (!exported.guard && !exported.params.some(({ size }) => size?.worstCase)) return exported;
  const params = exported.params.map((param) =>
    param.size ? { ...param, size: { ...param.size, worstCase: undefined } } : param,
  );
  return { ...exported, params, guard: undefined };
}

export const TAILS = ['scalar', 'mask', 'pad'] as const;
export const REDUCTIONS = ['sum', 'min', 'max'] as const;
export type Tail = (typeof TAILS)[number];
export type Reduction = (typeof REDUCTIONS)[number];

export interface KernelLoop {
  readonly step: number;
  readonly tail?: Tail;
}

/** Whether the export is a kernel that would skip what is left after its last whole step. */
export function needsWholeSteps({ kernel }: Pick<Export, 'kernel'>): boolean {
  return kernel !== undefined && kernel.step > 1 && (kernel.tail ?? 'pad') === 'pad';
}

export interface Param {
  readonly name: string;
  readonly type: Type;
  readonly out?: {
    readonly cap: Expr;
    readonly count?: Expr;
    /** The inputs of its type whose elements may still be needed once it has written its own. */
    readonly clobbers?: readonly string[];
  };
  readonly size?: ParamSize;
  /** Row-major axes, whose product is its declared size or its cap. None means one element. */
  readonly shape?: readonly Expr[];
  /** The integer parameter that gives the elements from one line to the next, along the first axis. */
  readonly stride?: string;
  /** The input that stands for it in the `_inplace` form. */
  readonly inplace?: string;
  readonly default?: Literal;
}

/** What is known of the elements that a pointer needs, by origin. */
export interface ParamSize {
  readonly declared?: Expr;
  /** The body touches no more than this many. A negative value means none. */
  readonly proven?: Expr;
  /** A call may touch fewer than `proven`. It is only said of an export that has a guard. */
  readonly worstCase?: WorstCase;
  /**
   * The lengths that the body reads it by, as it would an input of so many elements. Only present
   * where that decides which array gives a length.
   */
  readonly countedBy?: readonly string[];
  /** Of an out: the body writes every element below its cap, and reads none. */
  readonly filled?: boolean;
  /** Of an array with a stride: the body touches only its lines, and nothing between or after them. */
  readonly withinLines?: boolean;
  /** No size may be assumed: the author says so, or the body indexes the pointer by data. */
  readonly unknown?: (typeof UNKNOWN_CAUSES)[number];
}

export const WORST_CASES = ['path', 'data'] as const;
/** `path`: a call may not get to the access. `data`: its index depends on what arrays hold, or is only bounded. */
export type WorstCase = (typeof WORST_CASES)[number];

export const UNKNOWN_CAUSES = ['declared', 'data'] as const;

/** An integer, a floating-point number or a `bool`. */
export type Literal = bigint | number | boolean;

export interface Struct {
  readonly name: string;
  readonly doc?: string;
  readonly fields: readonly { readonly name: string; readonly type: Type }[];
}

/** What an expression can name. Only a count may use `element` and `returned`. */
export type Reference =
  | { readonly kind: 'input'; readonly name: string; readonly type: IntegerType }
  | {
      /** The first element of an array after the call, or a field of that element. */
      readonly kind: 'element';
      readonly array: string;
      readonly fields: readonly string[];
      readonly type: IntegerType;
    }
  | { readonly kind: 'returned'; readonly type: IntegerType };

export type Expr = Expression<Reference>;
export type Condition = Comparison<Reference>;

export function formatReference(reference: Reference): string {
  switch (reference.kind) {
    case 'input':
      return reference.name;
    case 'element':
      return [reference.array, ...reference.fields].join('.');
    case 'returned':
      return 'return';
  }
}

const EA_NOTATION: Notation<Reference> = { leaf: formatReference };

export function formatExpr(expr: Expr): string {
  return printExpression(expr, EA_NOTATION);
}

export function formatCondition(condition: Condition): string {
  return printComparison(condition, EA_NOTATION);
}

/** The literal as Eä, Python, Rust and C all read it, but for Python's `True` and `False`. */
export function formatLiteral(literal: Literal): string {
  if (typeof literal !== 'number') return String(literal);
  const text = Object.is(literal, -0) ? '-0' : String(literal);
  return /[.e]/.test(text) ? text : `${text}.0`;
}
