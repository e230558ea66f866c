import type { Literal, Tail } from '../model/module';
import type { Phrase, Token } from './tokens';

export interface ParamSyntax {
  readonly name: Token;
  readonly type: Phrase;
  readonly out: boolean;
  readonly cap?: Phrase;
  readonly count?: Phrase;
}

/** The `over i in n step 8 tail scalar { ... }` of a kernel. */
export interface LoopSyntax {
  readonly counter: Token;
  readonly bound: Token;
  readonly step: number;
  readonly tail?: Tail;
  readonly tailBody?: Phrase;
}

interface Declared {
  readonly name: Token;
  /** The offsets that a doc comment may stand straight above: its attribute's and its own. */
  readonly starts: readonly number[];
}

export interface FunctionSyntax extends Declared {
  readonly kind: 'function';
  readonly exported: boolean;
  /** The architecture of its `#[cfg]`. */
  readonly cfg?: Token;
  readonly params: readonly ParamSyntax[];
  readonly returns?: Phrase;
  readonly loop?: LoopSyntax;
  /** What lies between the braces. */
  readonly body: Phrase;
}

export interface StructSyntax extends Declared {
  readonly kind: 'struct';
  readonly fields: readonly { readonly name: Token; readonly type: Phrase }[];
}

export interface ConstantSyntax extends Declared {
  readonly kind: 'constant';
  readonly type: Phrase;
  readonly value: Literal;
  /** The literal as written. */
  readonly text: string;
}

export type Declaration = FunctionSyntax | StructSyntax | ConstantSyntax;
