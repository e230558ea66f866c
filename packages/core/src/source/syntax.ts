import type { Span } from '../model/diagnostic';
import type { Literal, Tail } from '../model/module';
import type { Token } from './tokens';

/** Source text that the model parses: a type or an expression. */
export interface Phrase extends Span {
  readonly text: string;
}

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
  readonly tailBody?: readonly Token[];
}

interface Declared {
  readonly name: Token;
  /** The lines that a doc comment may stand straight above: the attribute's and its own. */
  readonly lines: readonly number[];
}

export interface FunctionSyntax extends Declared {
  readonly kind: 'function';
  readonly exported: boolean;
  /** The architecture of its `#[cfg]`. */
  readonly cfg?: Token;
  readonly params: readonly ParamSyntax[];
  readonly returns?: Phrase;
  readonly loop?: LoopSyntax;
  /** The tokens between the braces. */
  readonly body: readonly Token[];
}

export interface StructSyntax extends Declared {
  readonly kind: 'struct';
  readonly fields: readonly { readonly name: Token; readonly type: Phrase }[];
}

export interface ConstantSyntax extends Declared {
  readonly kind: 'constant';
  readonly type: Phrase;
  readonly value: Literal;
}

export type Declaration = FunctionSyntax | StructSyntax | ConstantSyntax;
