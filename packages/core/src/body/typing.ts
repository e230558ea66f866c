import type { Dialect } from '../model/dialect';
import type { Struct } from '../model/module';
import { integerTypeOf, rangeOf, type PrimitiveType, type Type } from '../model/types';
import { intrinsicFor, type Intrinsic } from './intrinsics';
import type { Statement, Term, TermOf } from './syntax';
import { chainOf } from './traverse';
import { DEFAULT_LANES, elementOf, pointeeOf, primitive, shapeOf, vectorOf } from './vectors';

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

/** What is known of a number or a vector. A literal leaves its element open, and a `load` its lanes. */
interface Clue {
  readonly element?: PrimitiveType;
  readonly lanes?: number;
}

const BOOL = primitive('bool');
const ARITHMETIC = /^\.?([-+*/%&|^]|<<|>>)$/;

/**
 * Gives each term the type that the source means: what is open in it follows the other operand, or
 * else its place. Where the compiler would choose another, the term is a flaw, and gets mended.
 */
export class Typing {
  private readonly clues = new Map<Term, Clue>();
  /** The terms whose type owes nothing to their place. */
  private readonly closed = new Map<Term, Term>();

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
        return { ...statement, value: this.term(statement.value, clueOf(statement.slot.type)) };
      case 'store': {
        const target = this.place(statement.target);
        return { ...statement, target, value: this.term(statement.value, clueOf(target.type)) };
      }
      case 'evaluate':
        return { ...statement, value: this.term(statement.value) };
      case 'return': {
        const value = statement.value && this.term(statement.value, clueOf(this.returns));
        return { ...statement, value };
      }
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

  private term(term: Term, wanted: Clue = {}): Term {
    const known = this.closed.get(term);
    if (known) return known;
    const element = wanted.element && primitive(wanted.element);
    switch (term.kind) {
      case 'integer':
        return { ...term, type: term.leads ?? (integerTypeOf(element) ? element : fitting(term)) };
      case 'float': {
        const isFloat = wanted.element?.startsWith('f');
        return { ...term, type: term.leads ?? (isFloat ? element : primitive('f64')) };
      }
      case 'opaque':
        return term;
      case 'variable':
        return { ...term, type: term.slot.type };
      case 'not':
        return { ...term, operand: this.term(term.operand), type: BOOL };
      case 'negate': {
        const operand = this.term(term.operand, wanted);
        return { ...term, operand, type: operand.type };
      }
      case 'binary':
        return this.chain(term, wanted);
      case 'call':
        return this.call(term, wanted);
      case 'index':
      case 'field':
        return this.place(term);
      case 'vector': {
        const type = term.type ?? (wanted.lanes ? vectorOf(element, term.parts.length) : undefined);
        const each = clueOf(elementOf(type));
        return { ...term, type, parts: term.parts.map((part) => this.term(part, each)) };
      }
      case 'struct': {
        const type = { kind: 'struct', name: term.name } as const;
        const parts = Array.from(
          term.parts,
          ([name, part]) => [name, this.term(part, clueOf(this.field(type, name)))] as const,
        );
        return { ...term, parts: new Map(parts), type };
      }
    }
  }

  /** What the term itself settles of its type. */
  private clue(term: Term): Clue {
    const clue = this.clues.get(term) ?? this.findClue(term);
    this.clues.set(term, clue);
    return clue;
  }

  private findClue(term: Term): Clue {
    if (term.kind === 'integer' || term.kind === 'float') return clueOf(term.leads);
    if (term.kind === 'negate') return this.clue(term.operand);
    if (term.kind === 'vector') return clueOf(term.type);
    if (term.kind === 'binary') {
      const { first, links } = chainOf(term);
      return links.reduce((left, link) => {
        const both = merge(left, this.clue(link.right));
        const clue = ARITHMETIC.test(link.operator) ? both : { lanes: both.lanes };
        this.clues.set(link, clue);
        return clue;
      }, this.clue(first));
    }
    const intrinsic = term.kind === 'call' ? this.intrinsic(term) : undefined;
    if (term.kind === 'call' && intrinsic?.shares) {
      const shared = this.shared(term, intrinsic);
      if (intrinsic.shares.what === 'type') return shared;
      const mask = term.args.length > 1 ? term.args.at(-1) : undefined;
      return { ...shared, lanes: mask?.kind === 'vector' ? mask.parts.length : undefined };
    }
    if (term.kind === 'call' && intrinsic?.kind === 'load' && !intrinsic.result)
      return clueOf(pointeeOf(term.args[0] && this.close(term.args[0]).type));
    return clueOf(this.close(term).type);
  }

  private close(term: Term): Term {
    const typed = this.term(term);
    this.closed.set(term, typed);
    return typed;
  }

  private shared({ args }: TermOf<'call'>, { shares }: Intrinsic): Clue {
    // The mask of a `select` has as many lanes as the rest.
    return merge(
      ...args.map((arg, index) =>
        index < (shares?.from ?? 0) ? { lanes: this.clue(arg).lanes } : this.clue(arg),
      ),
    );
  }

  private chain(term: Term, outer: Clue): Term {
    this.clue(term);
    const { first, links } = chainOf(term);
    let wanted = outer;
    const steps = links.toReversed().map((link) => {
      const passed = ARITHMETIC.test(link.operator) ? wanted : { lanes: wanted.lanes };
      wanted = merge(this.clue(link.left), this.clue(link.right), passed);
      // Of two bare literals, the wider decides.
      const wide = [link.left, link.right].some((each) => integerTypeOf(fitting(each)) === 'i64');
      if (wide) wanted = merge(wanted, { element: 'i64' });
      return { link, wanted };
    });
    return steps.reduceRight<Term>(
      (left, { link, wanted }) => {
        const right = this.term(link.right, wanted);
        return { ...link, left, right, type: resultOf(link, left, right) };
      },
      this.term(first, wanted),
    );
  }

  private intrinsic(term: TermOf<'call'>): Intrinsic | undefined {
    const { dialect, signature } = this.file;
    return dialect.ownFirst && signature(term.name) ? undefined : intrinsicFor(term, dialect);
  }

  private call(term: TermOf<'call'>, wanted: Clue): Term {
    const intrinsic = this.intrinsic(term);
    if (!intrinsic) {
      const callee = this.file.signature(term.name);
      const args = term.args.map((arg, index) => this.term(arg, clueOf(callee?.params[index])));
      return { ...term, args, type: callee?.returns };
    }
    const args = term.args.map((arg, index) =>
      this.term(arg, this.wantedOf(term, intrinsic, index, wanted)),
    );
    const [first, lanes] = [args[0]?.type, wanted.lanes ?? DEFAULT_LANES];
    const open = {
      splat: vectorOf(first, lanes),
      load: vectorOf(wanted.element ? primitive(wanted.element) : pointeeOf(first), lanes),
    };
    const { kind, result } = intrinsic;
    const isOpen = !result && (kind === 'splat' || kind === 'load');
    const type = isOpen ? open[kind] : result?.({ name: term.name, args });
    return { ...term, args, intrinsic: kind, type };
  }

  /** What an intrinsic asks of one of its arguments. */
  private wantedOf(term: TermOf<'call'>, intrinsic: Intrinsic, index: number, outer: Clue): Clue {
    const { kind, shares } = intrinsic;
    const [pointer, indexes, value] = term.args;
    if ((kind === 'store' || kind === 'scatter') && index === 2 && pointer && indexes && value) {
      const element = clueOf(pointeeOf(this.close(pointer).type));
      return merge(this.clue(value), element, { lanes: this.clue(indexes).lanes });
    }
    if (term.name.endsWith('_from_scalars')) return { element: 'f32' };
    if (!shares) return {};
    const all = merge(this.shared(term, intrinsic), outer);
    // To the type checker, a `splat` of a bare float is of `f32`.
    if (shares.what === 'element')
      return { element: all.element ?? (kind === 'splat' ? 'f32' : undefined) };
    return index < shares.from ? { lanes: all.lanes } : all;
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

function clueOf(type: Type | undefined): Clue {
  return type?.kind === 'primitive' ? { element: type.name } : (shapeOf(type) ?? {});
}

/** Each part comes from the first clue that has it. */
function merge(...clues: readonly Clue[]): Clue {
  return {
    element: clues.find(({ element }) => element)?.element,
    lanes: clues.find(({ lanes }) => lanes)?.lanes,
  };
}

/** The type of an integer literal that nothing else decides. */
function fitting(term: Term): Type {
  const bare = term.kind === 'negate' ? term.operand : term;
  return primitive(bare.kind === 'integer' && bare.value > rangeOf('i32').max ? 'i64' : 'i32');
}

/** Undefined for a comparison of vectors, whose type has no name. */
function resultOf({ operator }: TermOf<'binary'>, left: Term, right: Term): Type | undefined {
  if (!ARITHMETIC.test(operator)) return operator.startsWith('.') ? undefined : BOOL;
  return left.type?.kind === right.type?.kind ? left.type : undefined;
}
