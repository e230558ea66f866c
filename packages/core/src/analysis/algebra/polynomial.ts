import { gcd } from '../../model/expression';
import type { IntegerType, Range } from '../../model/types';

/** What a polynomial is made of: an unknown integer, or an operation that is no sum or product. */
export type Atom = {
  /** Equal keys mean equal values within one walk, and equal ranges in any. */
  readonly key: string;
  /** When its value is known: see LEVEL. No part of an atom has a higher level than the atom. */
  readonly level: number;
  /** How many operations deep it is. */
  readonly depth: number;
  /** Whether its value depends on what arrays hold. */
  readonly data: boolean;
  /** It holds on every path, so an operation has none. */
  readonly range?: Range;
} & (
  | { readonly kind: 'param'; readonly name: string; readonly type: IntegerType }
  | { readonly kind: 'unknown' }
  | { readonly kind: Operation; readonly left: Polynomial; readonly right: Polynomial }
);

/** `floor` divides by a positive constant, rounding down; `quotient` is the kernel's `/`. */
export type Operation = 'floor' | 'quotient' | 'min' | 'max';

/** Each unknown that the walk makes has a level of its own, above all of these. */
export const LEVEL = { param: 0, ofParams: 1, wrapped: 2 } as const;

export interface Monomial {
  readonly coefficient: bigint;
  /** Highest first, with repeats. */
  readonly atoms: readonly Atom[];
}

/** A sum over the unbounded integers, in a normal form with its highest monomial first. */
export interface Polynomial {
  readonly monomials: readonly Monomial[];
  readonly key: string;
}

/** Most sums are only a step to another, and their keys would take longer than all else. */
class Sum implements Polynomial {
  private text?: string;

  constructor(readonly monomials: readonly Monomial[]) {}

  get key(): string {
    return (this.text ??= this.monomials
      .map(({ coefficient, atoms }) =>
        atoms.reduce((key, atom) => `${key}*${atom.key}`, String(coefficient)),
      )
      .join('+'));
  }
}

function compareAtoms(a: Atom, b: Atom): number {
  if (a === b) return 0;
  return b.level - a.level || b.depth - a.depth || (a.key === b.key ? 0 : a.key < b.key ? 1 : -1);
}

function compareProducts(a: readonly Atom[], b: readonly Atom[]): number {
  for (let index = 0; index < a.length; index++) {
    const atom = a[index];
    const other = b[index];
    const order = atom && other ? compareAtoms(atom, other) : -1;
    if (order !== 0) return order;
  }
  return b.length - a.length;
}

export function polynomial(parts: readonly Monomial[]): Polynomial {
  const merged: Monomial[] = [];
  for (const part of parts.toSorted((a, b) => compareProducts(a.atoms, b.atoms))) {
    const last = merged.at(-1);
    const like = last && compareProducts(last.atoms, part.atoms) === 0 ? merged.pop() : undefined;
    const coefficient = part.coefficient + (like?.coefficient ?? 0n);
    if (coefficient !== 0n) merged.push({ coefficient, atoms: part.atoms });
  }
  return new Sum(merged);
}

export function constant(coefficient: bigint): Polynomial {
  return polynomial([{ coefficient, atoms: [] }]);
}

export const ZERO = constant(0n);

export function fromAtom(atom: Atom): Polynomial {
  return polynomial([{ coefficient: 1n, atoms: [atom] }]);
}

type Operand = Polynomial | bigint;

function monomialsOf(operand: Operand): readonly Monomial[] {
  return typeof operand === 'bigint' ? [{ coefficient: operand, atoms: [] }] : operand.monomials;
}

export function add(...operands: Operand[]): Polynomial {
  return polynomial(operands.flatMap(monomialsOf));
}

export function subtract(left: Operand, right: Operand): Polynomial {
  const negated = monomialsOf(right).map((each) => ({ ...each, coefficient: -each.coefficient }));
  return polynomial([...monomialsOf(left), ...negated]);
}

export function negate(operand: Polynomial): Polynomial {
  return subtract(0n, operand);
}

export function multiply(left: Operand, right: Operand): Polynomial {
  if (typeof right === 'bigint' && right !== 0n) {
    return new Sum(
      monomialsOf(left)
        .map(({ coefficient, atoms }) => ({ coefficient: coefficient * right, atoms }))
        .filter(({ coefficient }) => coefficient !== 0n),
    );
  }
  return polynomial(
    monomialsOf(left).flatMap((a) =>
      monomialsOf(right).map((b) => ({
        coefficient: a.coefficient * b.coefficient,
        atoms: [...a.atoms, ...b.atoms].sort(compareAtoms),
      })),
    ),
  );
}

/** The value, if it has no atoms. */
export function valueOf(p: Polynomial): bigint | undefined {
  return topAtom(p) ? undefined : constantPart(p);
}

export function constantPart({ monomials }: Polynomial): bigint {
  const last = monomials.at(-1);
  return last?.atoms.length === 0 ? last.coefficient : 0n;
}

export function differByConstant(a: Polynomial, b: Polynomial): boolean {
  const variablePart = (p: Polynomial): string =>
    constantPart(p) === 0n ? p.key : p.key.slice(0, Math.max(0, p.key.lastIndexOf('+')));
  return variablePart(a) === variablePart(b);
}

export function topAtom({ monomials }: Polynomial): Atom | undefined {
  return monomials[0]?.atoms[0];
}

export function levelOf(p: Polynomial): number {
  return topAtom(p)?.level ?? LEVEL.param;
}

/** Its atoms, each once, without those inside other atoms. */
export function atomsOf({ monomials }: Polynomial): Atom[] {
  const atoms = monomials.flatMap((each) => each.atoms);
  return [...new Map(atoms.map((atom) => [atom.key, atom])).values()];
}

export function dependsOnData(p: Polynomial): boolean {
  return p.monomials.some(({ atoms }) => atoms.some((atom) => atom.data));
}

/** The `factor` in `p = factor * product + rest`, where `product` divides nothing in the rest. */
export function factorOf(p: Polynomial, product: readonly Atom[]): Polynomial {
  return polynomial(
    p.monomials.flatMap(({ coefficient, atoms }) => {
      const left = without(atoms, product);
      return left ? [{ coefficient, atoms: left }] : [];
    }),
  );
}

/** What is left of `atoms` after taking each of `product` out once, if all are there. */
export function without(atoms: readonly Atom[], product: readonly Atom[]): Atom[] | undefined {
  const left = [...atoms];
  for (const { key } of product) {
    const index = left.findIndex((atom) => atom.key === key);
    if (index < 0) return undefined;
    left.splice(index, 1);
  }
  return left;
}

/** Replaces `atom` where it stands by itself, but not inside other atoms. */
export function substitute(p: Polynomial, atom: Atom, value: Polynomial): Polynomial {
  const factor = factorOf(p, [atom]);
  if (factor.monomials.length === 0) return p;
  const rest = subtract(p, multiply(factor, fromAtom(atom)));
  return add(rest, multiply(substitute(factor, atom, value), value));
}

/** The greatest common divisor of the coefficients, the constant's aside. Zero for a constant. */
export function commonFactor({ monomials }: Polynomial): bigint {
  return monomials.reduce((all, each) => (each.atoms[0] ? gcd(all, each.coefficient) : all), 0n);
}

/** Divides each coefficient by a positive number, rounding down. */
export function divideEach({ monomials }: Polynomial, by: bigint): Polynomial {
  const down = (value: bigint): bigint => value / by - (value % by < 0n ? 1n : 0n);
  return polynomial(monomials.map((each) => ({ ...each, coefficient: down(each.coefficient) })));
}

export function magnitude(value: bigint): bigint {
  return value < 0n ? -value : value;
}
