import { LIMITS } from '../../model/limits';
import { casesOf, definition, floor, quotient } from './atoms';
import { assumeCase, factsOn, spend, typeBounds, type Facts } from './facts';
import {
  add,
  atomsOf,
  divideEach,
  factorOf,
  fromAtom,
  LEVEL,
  levelOf,
  multiply,
  negate,
  substitute,
  subtract,
  topAtom,
  valueOf,
  type Atom,
  type Polynomial,
} from './polynomial';
import { extreme, proves, shareOf } from './prove';

export interface Terms {
  /** The highest level of atom that the bound may be written in. */
  readonly level: number;
  /** Whether an unknown may be bounded by its type. */
  readonly byType?: boolean;
}

/** A bound that a wrapper can work out. */
export const BEFORE_CALL: Terms = { level: LEVEL.ofParams };

/** A bound that is a number. */
export const AS_NUMBER: Terms = { level: LEVEL.param - 1 };

/** A value that `p` never exceeds, found by replacing its atoms by their bounds, highest first. */
export function upperBound(facts: Facts, p: Polynomial, terms: Terms): Polynomial | undefined {
  const atom = topAtom(p);
  if (!atom || atom.level <= terms.level) return p;
  spend(facts);

  const bounded = (candidates: (Polynomial | undefined)[]): Polynomial[] =>
    candidates.flatMap((each) => (each && upperBound(facts, each, terms)) ?? []);
  const by = (known: Polynomial[]): Polynomial[] =>
    bounded(known.map((fact) => raise(facts, p, atom, fact)));

  let found = by(definition(atom));
  if (found.length === 0) found = overDivisor(facts, p, atom, terms);
  if (found.length === 0) found = bounded([raiseDividend(facts, p, atom, terms)]);
  if (found.length === 0) found = overCases(facts, p, atom, terms);
  found.push(...by(factsOn(facts, atom)));
  if (found.length === 0 && terms.byType) found = by(typeBounds(facts, atom));
  return found.length > 0 ? found.reduce((a, b) => extreme(facts, 'min', a, b)) : undefined;
}

export function lowerBound(facts: Facts, p: Polynomial, terms: Terms): Polynomial | undefined {
  const bound = upperBound(facts, negate(p), terms);
  return bound && negate(bound);
}

/** `p` without the `min`, `max` and `/` whose case the facts decide. */
export function settle(facts: Facts, p: Polynomial): Polynomial {
  for (const atom of atomsOf(p)) {
    const decided = casesOf(atom).find(({ when }) => proves(facts, when));
    if (decided) return settle(facts, substitute(p, atom, decided.value));
  }
  return p;
}

/** `p` with its highest atom pushed as far as one fact allows. */
function raise(facts: Facts, p: Polynomial, atom: Atom, fact: Polynomial): Polynomial | undefined {
  const share = shareOf(p, fact);
  const weight = share && negate(share.weight);
  if (!weight || !proves(facts, weight)) return undefined;

  // `8 * t <= n` gives `t <= n / 8`. Keeping that rounding is what makes sizes exact.
  const lead = fact.monomials[0];
  if (atom.kind === 'unknown' && lead?.atoms.length === 1) {
    const own = multiply(fromAtom(atom), lead.coefficient);
    if (topAtom(subtract(fact, own))?.key !== atom.key) {
      return add(p, multiply(weight, floor(fact, share.scale)));
    }
  }
  const whole = weight.monomials.every(({ coefficient }) => coefficient % share.scale === 0n);
  return whole ? add(p, multiply(divideEach(weight, share.scale), fact)) : undefined;
}

/** `lo + (hi - lo) / 2` is bounded as `(lo + hi) / 2`, so that its two `lo` are not taken apart. */
function overDivisor(facts: Facts, p: Polynomial, atom: Atom, terms: Terms): Polynomial[] {
  const by = atom.kind === 'floor' && levelOf(atom.left) > terms.level && valueOf(atom.right);
  if (!by) return [];
  const scaled = definition(atom).flatMap(
    (fact) => raise(facts, multiply(p, by), atom, fact) ?? [],
  );
  const bounds = scaled.flatMap((each) => upperBound(facts, each, terms) ?? []);
  return bounds.map((each) => floor(each, by));
}

/** A quotient by a positive variable grows with its dividend. */
function raiseDividend(
  facts: Facts,
  p: Polynomial,
  atom: Atom,
  terms: Terms,
): Polynomial | undefined {
  if (atom.kind !== 'quotient' || valueOf(atom.right) !== undefined) return undefined;
  const { left, right } = atom;
  if (levelOf(left) <= terms.level || levelOf(right) > terms.level) return undefined;
  if (!proves(facts, subtract(right, 1n))) return undefined;

  const factor = factorOf(p, [atom]);
  const grows = proves(facts, factor);
  if (!grows && !proves(facts, negate(factor))) return undefined;
  const dividend = (grows ? upperBound : lowerBound)(facts, left, terms);
  if (!dividend) return undefined;
  const raised = quotient(dividend, right);
  if (levelOf(raised) > terms.level) return undefined;
  return add(p, multiply(factor, subtract(raised, fromAtom(atom))));
}

function overCases(facts: Facts, p: Polynomial, atom: Atom, terms: Terms): Polynomial[] {
  const bounds: Polynomial[] = [];
  for (const each of casesOf(atom)) {
    const known = assumeCase(facts, atom, each, { left: LIMITS.inferences });
    if (known.impossible) continue;
    const bound = upperBound(known, substitute(p, atom, each.value), terms);
    if (!bound) return [];
    bounds.push(bound);
  }
  return bounds.length > 0 ? [bounds.reduce((a, b) => extreme(facts, 'max', a, b))] : [];
}
