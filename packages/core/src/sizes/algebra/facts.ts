import { LIMITS } from '../../model/limits';
import { Unprovable } from '../body/syntax';
import { casesOf, definition, type Case } from './atoms';
import {
  add,
  commonFactor,
  constantPart,
  divideEach,
  magnitude,
  multiply,
  substitute,
  subtract,
  topAtom,
  without,
  type Atom,
  type Polynomial,
} from './polynomial';

/** What is known at one point of a body. */
export interface Facts {
  /**
   * Polynomials that are not negative. Two that bound the same atom from both sides have been
   * combined, so `0 <= i` and `i < n` are joined by `n > 0`: a proof only ever needs to look down.
   */
  readonly natural: readonly Polynomial[];
  readonly nonzero: readonly Polynomial[];
  /** They contradict each other, so that point is never reached. */
  readonly impossible: boolean;
  /** The steps left for the whole function. */
  readonly effort: { left: number };
}

export function noFacts(effort = { left: LIMITS.proofSteps as number }): Facts {
  return { natural: [], nonzero: [], impossible: false, effort };
}

export function spend({ effort }: Facts): void {
  if (--effort.left < 0) throw new Unprovable('the function is too large to follow');
}

/** The same claim of not being negative, in its strongest form: `2x - 1` becomes `x - 1`. */
export function tighten(p: Polynomial): Polynomial {
  const common = commonFactor(p);
  return common > 1n ? divideEach(p, common) : p;
}

/** The facts whose highest atom this is. */
export function factsOn(facts: Facts, atom: Atom): Polynomial[] {
  return facts.natural.filter((fact) => topAtom(fact)?.key === atom.key);
}

/** Adds that none of `claims` is negative. */
export function assume(facts: Facts, ...claims: readonly Polynomial[]): Facts {
  return claims.reduce((known, claim) => assumeOne(known, tighten(claim)), facts);
}

/** The facts in one case of an atom, with all that they say of the atom now said of its value. */
export function assumeCase(facts: Facts, atom: Atom, { when, value }: Case): Facts {
  const restated = factsOn(facts, atom).map((fact) => substitute(fact, atom, value));
  return assume(facts, when, ...restated);
}

function assumeOne(facts: Facts, claim: Polynomial): Facts {
  spend(facts);
  const atom = topAtom(claim);
  if (!atom) return constantPart(claim) < 0n ? { ...facts, impossible: true } : facts;
  // Forgetting a fact is always sound.
  if (facts.impossible || facts.natural.length >= LIMITS.facts) return facts;

  const peers = [...factsOn(facts, atom), ...definition(atom)];
  const gaps = peers.map((peer) => subtract(claim, peer));
  if (gaps.some((gap) => !topAtom(gap) && constantPart(gap) >= 0n)) return facts;

  const weaker = peers.filter((_, index) => gaps[index] && !topAtom(gaps[index]));
  const natural = [claim, ...facts.natural.filter((fact) => !weaker.includes(fact))];
  const known = assume({ ...facts, natural }, ...peers.flatMap((peer) => cancel(claim, peer)));

  const cases = casesOf(atom).map((each) => assumeCase(known, atom, each));
  const possible = cases.filter(({ impossible }) => !impossible);
  return possible.length < cases.length ? (possible[0] ?? { ...known, impossible: true }) : known;
}

/** What follows from two facts that bound the same product from opposite sides. */
function cancel(a: Polynomial, b: Polynomial): Polynomial[] {
  const [first, second] = [a.monomials[0], b.monomials[0]];
  if (!first || !second || first.coefficient * second.coefficient > 0n) return [];
  if (without(first.atoms, second.atoms)?.length !== 0) return [];
  return [
    add(multiply(a, magnitude(second.coefficient)), multiply(b, magnitude(first.coefficient))),
  ];
}
