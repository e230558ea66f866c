import { gcd } from '../../model/expression';
import { rangeOf, type IntegerType, type Range } from '../../model/types';
import {
  add,
  atomsOf,
  commonFactor,
  constant,
  constantPart,
  dependsOnData,
  divideEach,
  fromAtom,
  LEVEL,
  levelOf,
  multiply,
  negate,
  polynomial,
  subtract,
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

/** Another walk gives the same level to another value, so the key holds all that a proof may use. */
export function unknown(level: number, data: boolean, range?: Range): Polynomial {
  const key = `u${level}${range ? `${range.min < 0n ? 'i' : 'u'}${bitsOf(range)}` : ''}`;
  return fromAtom({ kind: 'unknown', key, level, depth: 0, data, range });
}

/** Only the range of a type is given to an unknown. */
function bitsOf({ min, max }: Range): number {
  return (max - min).toString(2).length;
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

/** The kernel's `left / right`, which truncates. */
export function quotient(left: Polynomial, right: Polynomial): Polynomial {
  const [dividend, by] = [valueOf(left), valueOf(right)];
  if (dividend === 0n || by === 1n) return left;
  if (dividend !== undefined && by) return constant(dividend / by);
  return operation('quotient', left, right);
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
      if (atom.range && isNarrow(atom.range)) return marginsOf(self, atom.range);
      return atom.range?.min === 0n ? [self] : [];
    case 'param':
      return atom.range?.min === 0n ? [self] : [];
    case 'quotient':
      return [];
  }
}

/** Whether it has few enough values that a table may well have an element for each. */
export function isNarrow({ max }: Range): boolean {
  return max <= 0xffffn;
}

/** What is not negative if the value is within the range. */
export function marginsOf(value: Polynomial, { min, max }: Range): [Polynomial, Polynomial] {
  return [subtract(value, min), subtract(max, value)];
}

/** `p` with each atom, at any depth, replaced by the value that `valueFor` gives it, if any. */
export function replaced(
  p: Polynomial,
  valueFor: (atom: Atom) => Polynomial | undefined,
): Polynomial {
  const rebuilt = (atom: Atom): Polynomial => {
    const given = valueFor(atom);
    if (given || !('left' in atom)) return given ?? fromAtom(atom);
    const [left, right] = [replaced(atom.left, valueFor), replaced(atom.right, valueFor)];
    if (atom.kind === 'floor') return floor(left, constantPart(right));
    if (atom.kind === 'quotient') return quotient(left, right);
    const gap = valueOf(subtract(left, right));
    if (gap === undefined) return operation(atom.kind, left, right);
    return gap < 0n === (atom.kind === 'min') ? left : right;
  };
  return add(
    ...p.monomials.map(({ coefficient, atoms }) =>
      atoms.reduce((product, atom) => multiply(product, rebuilt(atom)), constant(coefficient)),
    ),
  );
}

/** The atoms of the values, and all those within them, each once. */
export function atomsWithin(...values: Polynomial[]): Atom[] {
  const found = values
    .flatMap(atomsOf)
    .flatMap((atom) => ('left' in atom ? [atom, ...atomsWithin(atom.left, atom.right)] : atom));
  return [...new Map(found.map((atom) => [atom.key, atom])).values()];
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
  return atomsWithin(...values).filter((atom) => atom.kind === 'param');
}

/** What the value divides by, other than numbers. */
export function divisorsOf(value: Polynomial): Polynomial[] {
  return atomsWithin(value).flatMap((atom) =>
    atom.kind === 'quotient' && !valueOf(atom.right) ? atom.right : [],
  );
}

export function mayDivideByZero(value: Polynomial): boolean {
  return divisorsOf(value).length > 0;
}
