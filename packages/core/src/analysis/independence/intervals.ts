// Integers between two polynomials, which is all that the order of reads and writes asks for.
import { LIMITS } from '../../model/limits';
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

export interface Interval {
  readonly low: Polynomial;
  readonly high: Polynomial;
}

const NATURAL = { min: 0n, max: 2n ** 63n };

export function exactly(value: Polynomial): Interval {
  return { low: value, high: value };
}

export function constantIn({ low, high }: Interval): bigint | undefined {
  return low.key === high.key ? valueOf(low) : undefined;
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

  unknown(): Interval {
    return exactly(fromAtom(this.atom(false)));
  }

  operate(operator: string, a: Interval, b: Interval): Interval {
    const result = this.exactOf(operator, a, b);
    const fits = result && result.low.key.length + result.high.key.length <= LIMITS.valueLength;
    return fits ? result : this.unknown();
  }

  hull(a: Interval, b: Interval): Interval {
    const [low, high] = [valueOf(subtract(a.low, b.low)), valueOf(subtract(a.high, b.high))];
    if (low === undefined || high === undefined) return this.unknown();
    return { low: low < 0n ? a.low : b.low, high: high > 0n ? a.high : b.high };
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

  private exactOf(operator: string, a: Interval, b: Interval): Interval | undefined {
    if (operator === '+') return { low: add(a.low, b.low), high: add(a.high, b.high) };
    if (operator === '-') return { low: subtract(a.low, b.high), high: subtract(a.high, b.low) };
    const by = constantIn(b);
    if (operator === '*' && by !== undefined && by >= 0n) {
      return { low: multiply(a.low, by), high: multiply(a.high, by) };
    }
    if (a.low.key !== a.high.key || b.low.key !== b.high.key) return undefined;
    if (operator === '*') return exactly(multiply(a.low, b.low));
    if (operator !== '/' && operator !== '%') return undefined;
    const dividend = constantIn(a);
    const quotient =
      dividend !== undefined && by ? constant(dividend / by) : quotientOf(a.low, b.low);
    return exactly(operator === '/' ? quotient : subtract(a.low, multiply(quotient, b.low)));
  }
}

export function quotientOf(left: Polynomial, right: Polynomial): Polynomial {
  const level = Math.max(levelOf(left), levelOf(right));
  const key = `(${left.key})/(${right.key})`;
  return fromAtom({ kind: 'unknown', key, level, depth: 1, data: false });
}
