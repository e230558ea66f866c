import { LIMITS } from '../../model/limits';
import type { Range } from '../../model/types';
import { Unprovable } from '../../body/syntax';
import { casesOf, definition, marginsOf, type Case } from './atoms';
import {
  add,
  commonFactor,
  constantPart,
  differByConstant,
  divideEach,
  fromAtom,
  magnitude,
  multiply,
  substitute,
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
  /** By key, the quotients that fit their type here. On another path they may not. */
  readonly ranges?: ReadonlyMap<string, Range>;
  /** They contradict each other, so that point is never reached. */
  readonly impossible: boolean;
  /** The steps left for the whole function. */
  readonly effort: Steps;
}

export interface Steps {
  left: number;
}

export function noFacts(effort: Steps = { left: LIMITS.proofSteps }): Facts {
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

/** What is not negative because of the atom's type. Unless it is narrow, that makes no size. */
export function typeBounds({ ranges }: Facts, atom: Atom): Polynomial[] {
  const range = atom.range ?? ranges?.get(atom.key);
  return range ? marginsOf(fromAtom(atom), range) : [];
}

/** Adds that the atom is within the range of a type. */
export function assumeFits(facts: Facts, { key }: Atom, range: Range): Facts {
  return { ...facts, ranges: new Map(facts.ranges).set(key, range) };
}

/** Adds that none of `claims` is negative. */
export function assume(facts: Facts, ...claims: readonly Polynomial[]): Facts {
  return claims.reduce(
    (known, claim) => assumeOne(known, claim, { left: LIMITS.inferences }),
    facts,
  );
}

/** The facts in one case of an atom, with all that they say of the atom now said of its value. */
export function assumeCase(
  facts: Facts,
  atom: Atom,
  { when, value, rounded = when }: Case,
  steps: Steps,
): Facts {
  const restated = factsOn(facts, atom).map((fact) => substitute(fact, atom, value));
  return [when, rounded, ...restated].reduce(
    (known, claim) => assumeOne(known, claim, steps),
    facts,
  );
}

function assumeOne(facts: Facts, loose: Polynomial, steps: Steps): Facts {
  const claim = tighten(loose);
  const atom = topAtom(claim);
  if (!atom) return constantPart(claim) < 0n ? { ...facts, impossible: true } : facts;
  // Forgetting a fact is always sound.
  if (facts.impossible || facts.natural.length >= LIMITS.facts || --steps.left < 0) return facts;
  spend(facts);

  const peers = [...factsOn(facts, atom), ...definition(atom)];
  const parallel = peers.filter((peer) => differByConstant(peer, claim));
  if (parallel.some((peer) => constantPart(peer) <= constantPart(claim))) return facts;

  const natural = [claim, ...facts.natural.filter((fact) => !parallel.includes(fact))];
  const known = peers
    .flatMap((peer) => cancel(claim, peer))
    .reduce<Facts>((all, each) => assumeOne(all, each, steps), { ...facts, natural });

  const cases = casesOf(atom).map((each) => assumeCase(known, atom, each, steps));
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
