import type { Span } from '../model/diagnostic';
import type { Type } from '../model/types';
import type { Token } from '../source/tokens';
import type { IntrinsicKind } from './intrinsics';

/** One declaration of a variable. A name that is declared again is another slot. */
export interface Slot {
  readonly name: string;
  readonly type: Type;
}

/** An expression of a body. Constants are folded into literals, and names resolved to slots. */
export type Term = Span & {
  /** The type of its first variable, from which the compiler types literals and sizes loads. */
  readonly leads?: Type;
  /** What the source means it to be. Absent if it has none, or none that is known. */
  readonly type?: Type;
} & (
    | { readonly kind: 'integer'; readonly value: bigint; readonly constant?: string }
    | { readonly kind: 'float'; readonly text: string; readonly constant?: string }
    /** A `bool` or a string. */
    | { readonly kind: 'opaque'; readonly text: string }
    | { readonly kind: 'variable'; readonly slot: Slot }
    | { readonly kind: 'not' | 'negate'; readonly operand: Term }
    | {
        readonly kind: 'binary';
        readonly operator: string;
        readonly left: Term;
        readonly right: Term;
      }
    | {
        readonly kind: 'call';
        readonly name: string;
        readonly args: readonly Term[];
        readonly intrinsic?: IntrinsicKind;
      }
    | { readonly kind: 'index'; readonly object: Term; readonly index: Term }
    | { readonly kind: 'field'; readonly object: Term; readonly name: string }
    | { readonly kind: 'vector'; readonly parts: readonly Term[] }
    | { readonly kind: 'struct'; readonly name: string; readonly parts: ReadonlyMap<string, Term> }
  );

export type TermOf<Kind extends Term['kind']> = Term & { readonly kind: Kind };

/** Every kind of loop is read as this one, as the compiler does. */
export interface Loop {
  readonly kind: 'while';
  readonly condition: Term;
  readonly body: readonly Statement[];
  /** The slots that the body assigns to, at any depth. */
  readonly assigned: ReadonlySet<Slot>;
}

export type Statement =
  | { readonly kind: 'let' | 'assign'; readonly slot: Slot; readonly value: Term }
  | { readonly kind: 'store'; readonly target: TermOf<'index' | 'field'>; readonly value: Term }
  | { readonly kind: 'evaluate'; readonly value: Term }
  | { readonly kind: 'return'; readonly value?: Term }
  | {
      readonly kind: 'if';
      readonly condition: Term;
      readonly then: readonly Statement[];
      readonly otherwise: readonly Statement[];
    }
  | Loop;

/** A place where the compiler, left to itself, would not do what the source means. */
export interface Flaw extends Span {
  /** A `width` is refused by the compiler's type checker, where the others give wrong code. */
  readonly kind: 'literal' | 'vector' | 'width' | 'sign' | 'pointer' | 'name' | 'branch' | 'range';
}

export interface Body {
  /** In the C function's order, a kernel's bound included. */
  readonly params: readonly Slot[];
  readonly returns?: Type;
  readonly statements: readonly Statement[];
  readonly flaws: readonly Flaw[];
  /** The uses of a variable after its block, where the name also stands for an outer one. */
  readonly hidings: readonly Token[];
  /** Why no proof can follow it, though it has been read. */
  readonly obscure?: Unprovable;
}

/** Abandons the reading or the proof of a whole function. */
export class Unprovable extends Error {
  constructor(
    reason: string,
    readonly span?: Span,
  ) {
    super(reason);
  }
}
