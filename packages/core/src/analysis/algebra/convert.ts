import {
  I64,
  integer,
  leaf,
  negate as opposite,
  type Operator,
  type Relation,
} from '../../model/expression';
import type { Condition, Expr } from '../../model/module';
import { Unprovable } from '../../body/syntax';
import { operation, quotient } from './atoms';
import { claimsOf, type Claim } from './claims';
import type { Facts } from './facts';
import {
  add,
  constant,
  constantPart,
  fromAtom,
  magnitude,
  multiply,
  negate,
  polynomial,
  subtract,
  topAtom,
  type Atom,
  type Monomial,
  type Polynomial,
} from './polynomial';
import { proves } from './prove';

/** A number above this is the point of its comparison, and gets a side to itself. */
const FAR = 100n;

/** What an expression of the metadata is where some claims hold. */
export interface Branch {
  readonly claims: readonly Claim[];
  readonly value: Polynomial;
}

type Params = ReadonlyMap<string, Polynomial>;

/** The conditionals of one expression multiply, so no more than this many are followed. */
const BRANCHES = 64;

/** An expression of the metadata as a polynomial, unless it has a conditional. */
export function fromExpr(expr: Expr, params: Params): Polynomial | undefined {
  const [only, other] = branchesOf(expr, params) ?? [];
  return other ? undefined : only?.value;
}

/** One branch for each way through its conditionals, unless there are too many. */
export function branchesOf(expr: Expr, params: Params): Branch[] | undefined {
  if (expr.kind === 'integer') return [{ claims: [], value: constant(expr.value) }];
  if (expr.kind === 'leaf') {
    const value = expr.leaf.kind === 'input' ? params.get(expr.leaf.name) : undefined;
    return value && [{ claims: [], value }];
  }
  if (expr.kind === 'binary') {
    return pairs(branchesOf(expr.left, params), branchesOf(expr.right, params), (a, b) => ({
      claims: [],
      value: operateOn(expr.operator, a, b),
    }));
  }
  const [then, otherwise] = [
    pairs(waysOf(expr.condition, params), branchesOf(expr.then, params), second),
    pairs(waysOf(opposite(expr.condition), params), branchesOf(expr.otherwise, params), second),
  ];
  return then && otherwise && [...then, ...otherwise];
}

/** The condition holds just if all the claims of one of these do. */
export function waysOf({ left, relation, right }: Condition, params: Params): Branch[] | undefined {
  return pairs(branchesOf(left, params), branchesOf(right, params), (a, b) => ({
    claims: claimsOf(a, relation, b),
    value: a,
  }));
}

function second(_: Polynomial, value: Polynomial): Branch {
  return { claims: [], value };
}

function pairs(
  left: readonly Branch[] | undefined,
  right: readonly Branch[] | undefined,
  combine: (a: Polynomial, b: Polynomial) => Branch,
): Branch[] | undefined {
  if (!left || !right || left.length * right.length > BRANCHES) return undefined;
  return left.flatMap((a) =>
    right.map((b) => {
      const { claims, value } = combine(a.value, b.value);
      return { claims: [...a.claims, ...b.claims, ...claims], value };
    }),
  );
}

function operateOn(operator: Operator, left: Polynomial, right: Polynomial): Polynomial {
  switch (operator) {
    case '+':
      return add(left, right);
    case '-':
      return subtract(left, right);
    case '*':
      return multiply(left, right);
    case '/':
      return quotient(left, right);
    case '%':
      return subtract(left, multiply(right, quotient(left, right)));
    case 'min':
    case 'max':
      return operation(operator, left, right);
  }
}

export function apply(operator: Operator, left: Expr, right: Expr): Expr {
  return { kind: 'binary', operator, left, right };
}

/** A polynomial of the parameters as an expression that equals it wherever the facts hold. */
export function toExpr(facts: Facts, p: Polynomial): Expr {
  // `max(n - 1, 0) + 1` reads better as `max(n, 1)`.
  const [atom, offset] = [topAtom(p), constantPart(p)];
  const isShifted = atom && offset !== 0n && subtract(p, offset).key === fromAtom(atom).key;
  if (isShifted && (atom.kind === 'min' || atom.kind === 'max')) {
    return toExpr(facts, operation(atom.kind, add(atom.left, offset), add(atom.right, offset)));
  }
  const last = p.monomials.filter(({ atoms }) => atoms.length === 0);
  const ordered = [...p.monomials.filter(({ atoms }) => atoms.length > 0).reverse(), ...last].sort(
    (a, b) =>
      Number(a.coefficient < 0n) - Number(b.coefficient < 0n) || b.atoms.length - a.atoms.length,
  );
  const sum = ordered.reduce<Expr | undefined>((total, each) => {
    const product = productExpr(facts, each);
    if (each.coefficient < 0n) return apply('-', total ?? integer(0n), product);
    return total ? apply('+', total, product) : product;
  }, undefined);
  return sum ?? integer(0n);
}

/** The claim as a person would write it: `n > 0`, `rows * cols <= 100`, `a >= b`. */
export function toCondition(facts: Facts, { kind, value }: Claim): Condition {
  const offset = constantPart(value);
  const signed = (sign: bigint): Polynomial =>
    polynomial(value.monomials.filter((each) => each.atoms[0] && each.coefficient * sign > 0n));
  const [gains, losses] = [signed(1n), negate(signed(-1n))];
  const compare = (left: Polynomial, relation: Relation, right: Polynomial): Condition => ({
    relation: kind === 'nonzero' ? '!=' : relation,
    left: toExpr(facts, left),
    right: right.monomials[0]?.atoms[0] ? toExpr(facts, right) : literal(constantPart(right)),
  });
  if (gains.monomials.length === 0 || (losses.monomials.length > 0 && offset > FAR)) {
    return compare(subtract(losses, gains), '<=', constant(offset));
  }
  if (offset === -1n && kind === 'natural') return compare(gains, '>', losses);
  return compare(gains, '>=', subtract(losses, offset));
}

/** `then` where all guards hold. Guards with the same lower bound share a comparison. */
export function guarded(
  facts: Facts,
  guards: readonly Claim[],
  then: Expr,
  otherwise: bigint,
): Expr {
  const conditions: Condition[] = [];
  for (const guard of guards.toSorted((a, b) => (a.value.key < b.value.key ? -1 : 1))) {
    const converse = negate(guard.value).key;
    const equal = [guard.value.key, converse].every((key) =>
      guards.some(({ kind, value }) => kind === 'natural' && value.key === key),
    );
    if (equal && (guard.value.monomials[0]?.coefficient ?? 0n) < 0n) continue;
    const own: Condition = equal
      ? { ...toCondition(facts, { ...guard, kind: 'nonzero' }), relation: '==' }
      : toCondition(facts, guard);
    const index = conditions.findIndex((other) => isSameLowerBound(other, own));
    const like = conditions[index];
    if (like) conditions[index] = { ...like, left: apply('min', like.left, own.left) };
    else conditions.push(own);
  }
  return conditions.reduceRight<Expr>(
    (inner, condition) => ({
      kind: 'conditional',
      condition,
      then: inner,
      otherwise: integer(otherwise),
    }),
    then,
  );
}

function isSameLowerBound(a: Condition, b: Condition): boolean {
  if (a.right.kind !== 'integer' || b.right.kind !== 'integer') return false;
  return a.relation === b.relation && a.relation.startsWith('>') && a.right.value === b.right.value;
}

function productExpr(facts: Facts, { coefficient, atoms }: Monomial): Expr {
  const factors = atoms.toReversed().map((atom) => atomExpr(facts, atom));
  const scale = literal(magnitude(coefficient));
  const divides = atoms[0]?.kind === 'floor' || atoms[0]?.kind === 'quotient';
  // `n / 8 * 8` needs no parentheses, and `8 * (n / 8)` does.
  if (divides) factors.unshift(...factors.splice(-1));
  if (magnitude(coefficient) !== 1n) factors.splice(divides ? factors.length : 0, 0, scale);
  return factors.length > 0 ? factors.reduce((left, right) => apply('*', left, right)) : scale;
}

function atomExpr(facts: Facts, atom: Atom): Expr {
  if (atom.kind === 'param') return leaf({ kind: 'input', name: atom.name, type: atom.type });
  if (atom.kind === 'unknown') throw new Error(`${atom.key} is not known before the call`);
  const [left, right] = [toExpr(facts, atom.left), toExpr(facts, atom.right)];
  if (atom.kind === 'min' || atom.kind === 'max') {
    return right.kind === 'integer' ? apply(atom.kind, left, right) : apply(atom.kind, right, left);
  }
  if (atom.kind === 'quotient' || proves(facts, atom.left)) return apply('/', left, right);
  // `/` truncates, so a negative dividend must be lowered for it to round down.
  const lowered = toExpr(facts, subtract(add(atom.left, 1n), atom.right));
  const condition = { relation: '<', left, right: integer(0n) } as const;
  return apply('/', { kind: 'conditional', condition, then: lowered, otherwise: left }, right);
}

function literal(value: bigint): Expr {
  if (magnitude(value) > I64.max) throw new Unprovable('its arithmetic goes beyond 64 bits');
  return integer(value);
}
