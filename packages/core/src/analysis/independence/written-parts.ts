// How far an out has been written, and what a loop makes of that.
import {
  add,
  commonFactor,
  constant,
  constantPart,
  divideEach,
  factorOf,
  fromAtom,
  multiply,
  negate,
  polynomial,
  substitute,
  subtract,
  valueOf,
  ZERO,
  type Atom,
  type Polynomial,
} from '../algebra/polynomial';
import { isNatural, quotientOf } from './intervals';

export interface Write {
  readonly array: string;
  /** It wrote nothing at or above any of these. With none, it may have written anywhere. */
  readonly ends: readonly Polynomial[];
  /** The keys of atoms that are not negative, or it would not have happened. */
  readonly assumed: readonly string[];
}

export interface Passes {
  /** The number of one pass, from 0, and of all that were made. */
  readonly pass: Atom;
  readonly count: Atom;
  /** What the loop's condition keeps from being negative. */
  readonly slack?: Polynomial;
}

const MOST_ENDS = 8;

/** True only if the write left alone every element from `start` on. */
export function endsBy({ ends, assumed }: Write, start: Polynomial | undefined): boolean {
  return start !== undefined && ends.some((end) => isNatural(subtract(start, end), assumed));
}

/** A write of one pass, as that of all the passes together. */
export function writeOfLoop(write: Write, { pass, count, slack: given }: Passes): Write {
  const slack = given && divideEach(given, commonFactor(given) || 1n);
  const used = (slack && valueOf(negate(factorOf(slack, [pass])))) ?? 0n;
  const bounded = slack && used > 0n ? slack : undefined;
  const assumed = [...write.assumed, ...naturalsIn(bounded && substitute(bounded, pass, ZERO))];

  const ends = write.ends.flatMap((end) => {
    const rate = factorOf(end, [pass]);
    if (rate.monomials.length === 0) return [end];
    if (!isNatural(rate, assumed)) return [];
    const last = substitute(end, pass, subtract(fromAtom(count), 1n));
    // Adding what is left to go takes the pass out, and leaves the loop's own bound.
    const divides = bounded && rate.monomials.every(({ coefficient }) => coefficient % used === 0n);
    const limit = divides ? [add(end, multiply(divideEach(rate, used), bounded))] : [];
    const rounded =
      bounded && used > 1n ? [substitute(end, pass, lastPass(bounded, pass, used))] : [];
    return [...limit, last, ...rounded];
  });
  return { array: write.array, ends: ends.slice(0, MOST_ENDS), assumed };
}

/** The `n / 8 - 1` of `n - 8 - 8 * pass`, in the terms in which a tail says where it starts. */
function lastPass(slack: Polynomial, pass: Atom, used: bigint): Polynomial {
  const room = substitute(slack, pass, ZERO);
  const whole = constantPart(room) / used;
  return add(quotientOf(subtract(room, whole * used), constant(used)), whole);
}

/** The `cols` in `cols - 8`, where that is not negative. */
function naturalsIn(slack: Polynomial | undefined): string[] {
  if (!slack) return [];
  return slack.monomials.flatMap((each) => {
    const [atom, other] = each.atoms;
    const alone = atom && !other && each.coefficient > 0n;
    return alone && isNatural(subtract(polynomial([each]), slack)) ? atom.key : [];
  });
}
