import { gcd } from '../../model/expression';
import { rangeOf, type IntegerType, type Range } from '../../model/types';
import {
  add,
  atomsOf,
  commonFactor,
  constant,
  dependsOnData,
  divideEach,
  fromAtom,
  LEVEL,
  levelOf,
  multiply,
  negate,
  polynomial,
  subtract,
  topAtom,
  valueOf,
  type Atom,
  type Operation,
  type Polynomial,
} from './polynomial';

export function param(position: number, name: string, type: IntegerType): Polynomial {
  const key = `p${String(position).padStart(4, '0')}`;
  const common = { key, level: LEVEL.param, depth: 0, data: false };
  return fromAtom({ ...common, kind: 'param', name, type, range: rangeOf(type) });
}

export function unknown(level: number, data: boolean, range?: Range): Polynomial {
  return fromAtom({ kind: 'unknown', key: `u${level}`, level, depth: 0, data, range });
}

/** What a register holds when `value` may not fit it: the same each time, but nothing more is known. */
export function wrapped(value: Polynomial, range: Range): Polynomial {
  return fromAtom({
    kind: 'unknown',
    key: `wrapped(${value.key},${range.min},${range.max})`,
    level: Math.max(LEVEL.wrapped, levelOf(value)),
    depth: depthOver(value),
    data: dependsOnData(value),
    range,
  });
}

export function operation(kind: Operation, left: Polynomial, right: Polynomial): Polynomial {
  if ((kind === 'min' || kind === 'max') && left.key < right.key) [left, right] = [right, left];
  return fromAtom({
    kind,
    left,
    right,
    key: `${kind}(${left.key},${right.key})`,
    level: Math.max(LEVEL.ofParams, levelOf(left), levelOf(right)),
    depth: depthOver(left, right),
    data: dependsOnData(left) || dependsOnData(right),
  });
}

/** The kernel's `left / right`, which truncates. `range` is that of its type, if it is known to fit. */
export function quotient(left: Polynomial, right: Polynomial, range?: Range): Polynomial {
  const [dividend, by] = [valueOf(left), valueOf(right)];
  if (dividend === 0n || by === 1n) return left;
  if (dividend !== undefined && by) return constant(dividend / by);
  const plain = operation('quotient', left, right);
  const atom = topAtom(plain);
  return atom && range ? fromAtom({ ...atom, key: `${atom.key}${range.max}`, range }) : plain;
}

function depthOver(...parts: Polynomial[]): number {
  return 1 + Math.max(0, ...parts.flatMap(atomsOf).map(({ depth }) => depth));
}

/** `value / by` rounded down, for a positive `by`. Whole multiples are moved out of the atom. */
export function floor(value: Polynomial, by: bigint): Polynomial {
  const whole = divideEach(
    polynomial(value.monomials.filter((each) => !each.atoms[0] || each.coefficient % by === 0n)),
    by,
  );
  const rest = subtract(value, multiply(whole, by));
  if (valueOf(rest) !== undefined) return whole;
  const common = gcd(commonFactor(rest), by);
  return add(whole, operation('floor', divideEach(rest, common), constant(by / common)));
}

/** What is never negative, by the atom's meaning alone. */
export function definition(atom: Atom): Polynomial[] {
  const self = fromAtom(atom);
  switch (atom.kind) {
    case 'floor': {
      const remainder = subtract(atom.left, multiply(self, atom.right));
      return [remainder, subtract(atom.right, add(remainder, 1n))];
    }
    case 'min':
      return [subtract(atom.left, self), subtract(atom.right, self)];
    case 'max':
      return [subtract(self, atom.left), subtract(self, atom.right)];
    case 'unknown':
      if (atom.range && isNarrow(atom.range)) return typeBounds(atom);
      return atom.range?.min === 0n ? [self] : [];
    case 'param':
    case 'quotient':
      return atom.range?.min === 0n ? [self] : [];
  }
}

/** Whether it has few enough values that a table may well have an element for each. */
export function isNarrow({ max }: Range): boolean {
  return max <= 0xffffn;
}

/** What is never negative because of the atom's type. Unless it is narrow, that makes no size. */
export function typeBounds(atom: Atom): Polynomial[] {
  const { range } = atom;
  return range ? [subtract(fromAtom(atom), range.min), subtract(range.max, fromAtom(atom))] : [];
}

/** The atom equals `value` where `when` is not negative. */
export interface Case {
  readonly when: Polynomial;
  readonly value: Polynomial;
  /** Not negative either, which only rounding shows. */
  readonly rounded?: Polynomial;
}

/** Cases of which one always applies, or none if the atom cannot be taken apart. */
export function casesOf(atom: Atom): Case[] {
  if (atom.kind === 'param' || atom.kind === 'unknown' || atom.kind === 'floor') return [];
  const { kind, left, right } = atom;
  if (kind !== 'quotient') {
    const lead = kind === 'max' ? subtract(left, right) : subtract(right, left);
    return [
      { when: lead, value: left },
      { when: negate(lead), value: right },
    ];
  }
  const by = valueOf(right);
  if (by === undefined || by <= 0n) return [];
  const [above, below] = [floor(left, by), floor(negate(left), by)];
  return [
    { when: left, value: above, rounded: above },
    { when: subtract(-1n, left), value: negate(below), rounded: below },
  ];
}

/** The parameters that a value is made of, at any depth, each once. */
export function paramsOf(...values: Polynomial[]): (Atom & { kind: 'param' })[] {
  const found = values.flatMap(atomsOf).flatMap((atom) => {
    if (atom.kind === 'param') return [atom];
    return atom.kind === 'unknown' ? [] : paramsOf(atom.left, atom.right);
  });
  return [...new Map(found.map((atom) => [atom.key, atom])).values()];
}

export function mayDivideByZero(value: Polynomial): boolean {
  return atomsOf(value).some((atom) => {
    if (atom.kind === 'param' || atom.kind === 'unknown') return false;
    const own = atom.kind === 'quotient' && valueOf(atom.right) === undefined;
    return own || mayDivideByZero(atom.left) || mayDivideByZero(atom.right);
  });
}
