// Integers between two polynomials, which is all that the order of reads and writes asks for.
import { LIMITS } from '../../model/limits';
import { contains, integerTypeOf, rangeOf, type Interval, type Type } from '../../model/types';
import {
  add,
  atomsOf,
  constant,
  fromAtom,
  levelOf,
  multiply,
  substitute,
  subtract,
  valueOf,
  type Atom,
  type Polynomial,
} from '../algebra/polynomial';
import { isModest } from './passes';

const NATURAL = { min: 0n, max: 2n ** 63n };

export function exactly(value: Polynomial): Interval<Polynomial> {
  return { min: value, max: value };
}

export function constantIn({ min, max }: Interval<Polynomial>): bigint | undefined {
  return min.key === max.key ? valueOf(min) : undefined;
}

/** True only if it is never negative. `assumed` are the keys of further atoms that are not. */
export function isNatural(p: Polynomial, assumed: readonly string[] = []): boolean {
  const natural = (atom: Atom): boolean => atom.range === NATURAL || assumed.includes(atom.key);
  return p.monomials.every(({ coefficient, atoms }) => coefficient > 0n && atoms.every(natural));
}

/** Arithmetic on intervals. An atom's level tells when it was made, and so in which loop. */
export class Intervals {
  private made = 0;

  atom(natural: boolean): Atom {
    const level = ++this.made;
    const range = natural ? NATURAL : undefined;
    return { kind: 'unknown', key: `#${level}`, level, depth: 0, data: false, range };
  }

  unknown(): Interval<Polynomial> {
    return exactly(fromAtom(this.atom(false)));
  }

  /** The value, if a register of the type holds just that. Any other, or none, is a new unknown. */
  held(value: Interval<Polynomial> | undefined, type: Type | undefined): Interval<Polynomial> {
    const integer = integerTypeOf(type);
    if (!value || !integer) return this.unknown();
    const fixed = constantIn(value);
    const isPlain = ({ key, monomials }: Polynomial): boolean =>
      2 * key.length <= LIMITS.valueLength && monomials.every((each) => isModest(each.coefficient));
    const fits =
      fixed === undefined
        ? [value.min, value.max].every(isPlain)
        : contains(rangeOf(integer), fixed);
    return fits ? value : this.unknown();
  }

  hull(a: Interval<Polynomial>, b: Interval<Polynomial>): Interval<Polynomial> {
    const [min, max] = [valueOf(subtract(a.min, b.min)), valueOf(subtract(a.max, b.max))];
    if (min === undefined || max === undefined) return this.unknown();
    return { min: min < 0n ? a.min : b.min, max: max > 0n ? a.max : b.max };
  }

  /** What a value of the pass `pass` is in some later one. All that the loop made is made anew. */
  later(value: Polynomial, pass: Atom): Polynomial {
    return atomsOf(value)
      .filter(({ level }) => level >= pass.level)
      .reduce((result, atom) => {
        const fresh = fromAtom(this.atom(atom.range === NATURAL));
        const next = atom.key === pass.key ? add(fromAtom(pass), 1n, fresh) : fresh;
        return substitute(result, atom, next);
      }, value);
  }
}

/** Over the unbounded integers. Undefined where no interval is known. */
export function operate(
  operator: string,
  a: Interval<Polynomial>,
  b: Interval<Polynomial>,
): Interval<Polynomial> | undefined {
  if (operator === '+') return { min: add(a.min, b.min), max: add(a.max, b.max) };
  if (operator === '-') return { min: subtract(a.min, b.max), max: subtract(a.max, b.min) };
  const by = constantIn(b);
  if (operator === '*' && by !== undefined && by >= 0n) {
    return { min: multiply(a.min, by), max: multiply(a.max, by) };
  }
  if (a.min.key !== a.max.key || b.min.key !== b.max.key) return undefined;
  if (operator === '*') return exactly(multiply(a.min, b.min));
  if (operator !== '/' && operator !== '%') return undefined;
  const dividend = constantIn(a);
  const quotient =
    dividend !== undefined && by ? constant(dividend / by) : quotientOf(a.min, b.min);
  return exactly(operator === '/' ? quotient : subtract(a.min, multiply(quotient, b.min)));
}

export function quotientOf(left: Polynomial, right: Polynomial): Polynomial {
  const level = Math.max(levelOf(left), levelOf(right));
  const key = `(${left.key})/(${right.key})`;
  return fromAtom({ kind: 'unknown', key, level, depth: 1, data: false });
}
