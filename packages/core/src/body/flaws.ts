// Where the compiler's code would not do what a body means. Its code generator knows no types: it
// takes a hint from a variable or from the place, and guesses where it has none.
import { byteSize, formatType, integerTypeOf, type Type } from '../model/types';
import { accessOf, isSignSensitive, isUnsigned, mayTrap } from './operations';
import type { Flaw, Statement, Term, TermOf } from './syntax';
import { chainOf, statementsIn, subterms } from './traverse';
import { isLogical, type Surroundings } from './typing';
import { foldsBadly } from './undefined';
import {
  canDeclare,
  DEFAULT_LANES,
  elementOf,
  pointeeOf,
  primitive,
  shapeOf,
  vectorOf,
} from './vectors';

export function findFlaws(
  statements: readonly Statement[],
  returns: Type | undefined,
  file: Surroundings,
): Flaw[] {
  const finder = new Finder(file);
  for (const statement of statementsIn(statements)) finder.statement(statement, returns);
  return finder.flaws;
}

/** The compiler makes no wrong code of a `width`: it refuses it, or is given a stand-in. */
export function isMiscompiled({ kind }: Flaw): boolean {
  return kind !== 'width';
}

class Finder {
  readonly flaws: Flaw[] = [];
  /** The terms to which the type checker passes the type of their place. */
  private readonly placed = new Set<Term>();

  constructor(private readonly file: Surroundings) {}

  statement(statement: Statement, returns: Type | undefined): void {
    if (statement.kind === 'if' || statement.kind === 'while') {
      this.term(statement.condition);
      if (statement.kind === 'if' && this.file.dialect.speculates) this.branches(statement);
    } else if (statement.kind === 'store') {
      this.term(statement.target);
      this.term(statement.value, statement.target.type);
    } else if (statement.value) {
      if (statement.kind === 'let') this.placed.add(statement.value);
      const place = statement.kind === 'return' ? returns : undefined;
      this.term(statement.value, 'slot' in statement ? statement.slot.type : place);
    }
  }

  private note(kind: Flaw['kind'], { start, end }: Term): void {
    this.flaws.push({ kind, start, end });
  }

  /** Both sides of `if c { x = a } else { x = b }` are evaluated, and so are two `return`s. */
  private branches({ then, otherwise }: Statement & { kind: 'if' }): void {
    const [one, other] = [then, otherwise].map((block) =>
      block.length === 1 ? block[0] : undefined,
    );
    const assigns = one?.kind === 'assign' && other?.kind === 'assign' && one.slot === other.slot;
    const returns = one?.kind === 'return' && other?.kind === 'return';
    const values = assigns || returns ? [one.value ?? [], other.value ?? []].flat() : [];
    const risky = subterms(values).find((term) => accessOf(term) ?? mayTrap(term));
    if (risky) this.note('branch', risky);
  }

  private term(term: Term, hint?: Type): void {
    const access = accessOf(term);
    const index = integerTypeOf(access?.index?.type);
    if (index === 'u8' || index === 'u16') this.note('sign', term);
    switch (term.kind) {
      case 'integer':
      case 'float':
        if (!term.constant && widthOf(term.type) !== literalWidth(term, hint))
          this.note('literal', term);
        return;
      case 'not':
        this.term(term.operand);
        return;
      case 'negate':
        this.term(term.operand, hint);
        return;
      case 'binary':
        this.chain(term, hint);
        return;
      case 'call':
        this.call(term, hint);
        return;
      case 'index':
        if (access && term.object.kind !== 'variable') this.note('pointer', term);
        this.term(term.index);
        this.term(term.object);
        return;
      case 'field':
        this.term(term.object);
        return;
      case 'vector':
        for (const part of term.parts) this.term(part, elementOf(term.type));
        return;
      case 'struct':
        for (const { name, type } of this.file.structs.get(term.name)?.fields ?? []) {
          const part = term.parts.get(name);
          if (part) this.term(part, type);
        }
        return;
      default:
    }
  }

  private chain(term: Term, outer: Type | undefined): void {
    const { first, links } = chainOf(term);
    let hint = outer;
    for (const link of links.toReversed()) {
      hint = isLogical(link) ? undefined : (asHint(link.leads) ?? hint);
      if (isSignSensitive(link) && isUnsigned(link.left.type) !== isUnsigned(hint))
        this.note('sign', link);
      this.placed.add(link.right);
      this.term(link.right, hint);
    }
    this.term(first, hint);
  }

  private call(term: TermOf<'call'>, hint: Type | undefined): void {
    const { name, args, intrinsic, type } = term;
    const params = intrinsic ? [] : this.file.signature(name)?.params;
    args.forEach((arg, index) => {
      this.term(arg, intrinsic === 'splat' ? elementOf(hint) : params?.[index]);
    });
    const [first] = args;
    if (!intrinsic || !first) return;
    if (
      type &&
      isOpen(term) &&
      formatType(type) !== formatType(guessOf(term, hint) ?? primitive('bool'))
    )
      this.note('vector', term);
    if (!this.placed.has(term) && this.needsPlace(term)) this.note('width', term);
    // How each of the newer intrinsics passes hints on is not relied on.
    if (intrinsic === 'plain' && this.file.dialect.minor > 10 && !name.startsWith('reduce_')) {
      const open = args.find((arg) => arg.kind === 'call' && isOpen(arg));
      if (open) this.note('vector', open);
    }
    if (takesSign(term) && isUnsigned(first.type) && !this.showsSign(first))
      this.note('sign', term);
    if (foldsBadly(term)) this.note('range', term);
  }

  /** Whether a well-formed `splat` or `load` has another type than it would have by itself. */
  private needsPlace(term: TermOf<'call'>): boolean {
    const { name, args, type } = term;
    const [first, ...counts] = args;
    if (!isOpen(term) || name === 'gather' || !canDeclare(type, this.file.dialect)) return false;
    const own = name === 'splat' ? first?.type : pointeeOf(first?.type);
    const { element, lanes } = shapeOf(type) ?? {};
    if (!own || formatType(own) !== element) return false;
    if (!counts.every((each) => integerTypeOf(each.type))) return false;
    const isBare = name === 'splat' && !subterms(args).some(({ kind }) => kind === 'variable');
    return lanes !== DEFAULT_LANES || (isBare && element !== 'f32' && element !== 'i32');
  }

  /** Whether the compiler sees that the argument is unsigned. */
  private showsSign(arg: Term): boolean {
    if (arg.type?.kind === 'vector') return arg.kind === 'variable' && widthOf(arg.type) <= 2;
    return arg.kind === 'variable' || arg.kind === 'integer';
  }
}

/** Whether an intrinsic's result depends on the sign of its first argument's type. */
export function takesSign({ name, intrinsic, args, type }: TermOf<'call'>): boolean {
  if (intrinsic === 'conversion')
    return !integerTypeOf(type) || widthOf(type) > widthOf(args[0]?.type);
  return intrinsic === 'print' || /^reduce_(min|max)$/.test(name);
}

function isOpen({ name, intrinsic }: TermOf<'call'>): boolean {
  return !!intrinsic && ['splat', 'load', 'load_masked', 'gather'].includes(name);
}

/** The type that the compiler gives to a `load`, a `gather` or a `splat`. */
function guessOf({ intrinsic, args: [first] }: TermOf<'call'>, hint?: Type): Type | undefined {
  const lanes = shapeOf(hint)?.lanes ?? DEFAULT_LANES;
  if (intrinsic === 'splat') return vectorOf(first?.type, lanes);
  return vectorOf(
    elementOf(hint) ?? (first?.kind === 'variable' ? pointeeOf(first.type) : undefined),
    lanes,
  );
}

function literalWidth({ kind }: Term, hint: Type | undefined): number {
  const name = hint?.kind === 'primitive' ? hint.name : '';
  if (kind === 'float') return name.startsWith('f') ? widthOf(hint) : byteSize('f64');
  return integerTypeOf(hint) ? widthOf(hint) : byteSize('i32');
}

/** The bytes of a number, or of a vector's element. */
function widthOf(type: Type | undefined): number {
  const element = elementOf(type) ?? type;
  return element?.kind === 'primitive' ? byteSize(element.name) : 0;
}

/** The compiler takes no hint from a variable of any other type, `u64` among them. */
function asHint(type: Type | undefined): Type | undefined {
  const number = type?.kind === 'primitive' && !['u64', 'f16', 'bool'].includes(type.name);
  return number || type?.kind === 'vector' ? type : undefined;
}
