import type { Dialect } from '../model/dialect';
import type { Struct } from '../model/module';
import { integerTypeOf, type Type } from '../model/types';
import { intrinsicFor } from './intrinsics';
import type { Statement, Term, TermOf } from './syntax';
import { chainOf } from './traverse';
import { ANY_VECTOR, elementOf, pointeeOf, primitive } from './vectors';

export interface Signature {
  readonly params: readonly Type[];
  readonly returns?: Type;
}

/** What the types in a body depend on. */
export interface Surroundings {
  readonly dialect: Dialect;
  readonly structs: ReadonlyMap<string, Struct>;
  readonly signature: (name: string) => Signature | undefined;
}

const BOOL = primitive('bool');
const ARITHMETIC = /^\.?([-+*/%&|^]|<<|>>)$/;

/**
 * Gives each term the type of the code that the compiler makes of it. A hint, which is the type
 * that a place asks for, is passed down exactly as the compiler passes it: the width of a `load`
 * comes from it, and so does whether a division is signed.
 */
export class Typing {
  constructor(
    private readonly file: Surroundings,
    private readonly returns: Type | undefined,
  ) {}

  statements(statements: readonly Statement[]): Statement[] {
    return statements.map((statement) => this.statement(statement));
  }

  private statement(statement: Statement): Statement {
    switch (statement.kind) {
      case 'let':
      case 'assign':
        return { ...statement, value: this.term(statement.value, statement.slot.type) };
      case 'store': {
        const target = this.place(statement.target);
        return { ...statement, target, value: this.term(statement.value, target.type) };
      }
      case 'evaluate':
        return { ...statement, value: this.term(statement.value) };
      case 'return':
        return { ...statement, value: statement.value && this.term(statement.value, this.returns) };
      case 'if':
        return {
          ...statement,
          condition: this.term(statement.condition),
          then: this.statements(statement.then),
          otherwise: this.statements(statement.otherwise),
        };
      case 'while':
        return {
          ...statement,
          condition: this.term(statement.condition),
          body: this.statements(statement.body),
        };
    }
  }

  private term(term: Term, hint?: Type): Term {
    switch (term.kind) {
      case 'integer':
        return { ...term, type: term.leads ?? (integerTypeOf(hint) ? hint : primitive('i32')) };
      case 'float': {
        const single = hint?.kind === 'primitive' && hint.name === 'f32';
        return { ...term, type: term.leads ?? primitive(single ? 'f32' : 'f64') };
      }
      case 'opaque':
        return term;
      case 'variable':
        return { ...term, type: term.slot.type };
      case 'not':
        return { ...term, operand: this.term(term.operand), type: BOOL };
      case 'negate': {
        const operand = this.term(term.operand, hint);
        return { ...term, operand, type: operand.type };
      }
      case 'binary':
        return this.chain(term, hint);
      case 'call':
        return this.call(term, hint);
      case 'index':
      case 'field':
        return this.place(term);
      case 'vector':
        return { ...term, parts: term.parts.map((part) => this.term(part, elementOf(term.type))) };
      case 'struct': {
        const type = { kind: 'struct', name: term.name } as const;
        const parts = Array.from(
          term.parts,
          ([name, part]) => [name, this.term(part, this.field(type, name))] as const,
        );
        return { ...term, parts: new Map(parts), type };
      }
    }
  }

  private chain(term: Term, outer: Type | undefined): Term {
    const { first, links } = chainOf(term);
    let hint = outer;
    const hinted = links.toReversed().map((link) => {
      hint = isLogical(link) ? undefined : (asHint(link.leads) ?? hint);
      return { link, hint };
    });
    return hinted.reduceRight<Term>(
      (left, { link, hint }) => {
        const right = this.term(link.right, hint);
        return { ...link, left, right, hint, type: resultOf(link, left, right) };
      },
      this.term(first, hint),
    );
  }

  private call(term: TermOf<'call'>, hint: Type | undefined): Term {
    const intrinsic = intrinsicFor(term);
    if (intrinsic) {
      const args = term.args.map((arg) => this.term(arg, intrinsic.argumentHint?.(hint)));
      const type = intrinsic.result?.({ name: term.name, args, hint });
      return { ...term, args, intrinsic: intrinsic.kind, type };
    }
    const callee = this.file.signature(term.name);
    const args = term.args.map((arg, index) => this.term(arg, callee?.params[index] ?? ANY_VECTOR));
    return { ...term, args, type: callee?.returns };
  }

  private place(term: TermOf<'index' | 'field'>): TermOf<'index' | 'field'> {
    const object = this.term(term.object);
    const inner = pointeeOf(object.type);
    return term.kind === 'index'
      ? { ...term, object, index: this.term(term.index), type: inner ?? elementOf(object.type) }
      : { ...term, object, type: this.field(inner ?? object.type, term.name) };
  }

  private field(type: Type | undefined, name: string): Type | undefined {
    const struct = type?.kind === 'struct' ? this.file.structs.get(type.name) : undefined;
    return struct?.fields.find((field) => field.name === name)?.type;
  }
}

export function isLogical({ operator }: TermOf<'binary'>): boolean {
  return operator === '&&' || operator === '||';
}

/** The compiler takes no hint from a variable of any other type, `u64` among them. */
function asHint(type: Type | undefined): Type | undefined {
  const number = type?.kind === 'primitive' && type.name !== 'u64' && type.name !== 'bool';
  return number || type?.kind === 'vector' ? type : undefined;
}

/** Undefined for a comparison of vectors, whose type has no name. */
function resultOf({ operator }: TermOf<'binary'>, left: Term, right: Term): Type | undefined {
  if (!ARITHMETIC.test(operator)) return operator.startsWith('.') ? undefined : BOOL;
  if (left.type?.kind !== right.type?.kind) return undefined;
  return left.kind === 'integer' ? right.type : left.type;
}
