import { LIMITS } from '../../model/limits';
import { casesOf, definition, operation } from './atoms';
import { assumeCase, factsOn, spend, tighten, typeBounds, type Facts, type Steps } from './facts';
import {
  add,
  constantPart,
  factorOf,
  fromAtom,
  magnitude,
  multiply,
  negate,
  substitute,
  subtract,
  topAtom,
  without,
  type Polynomial,
} from './polynomial';

/** Facts never change, and a goal's key says all that a proof may use of it. */
const answers = new WeakMap<Facts, Map<string, boolean>>();

/**
 * Whether the facts show that `goal` is not negative. It replaces the goal's highest atom by one of
 * its bounds until a number is left. `false` only means that no proof was found.
 */
export function proves(facts: Facts, goal: Polynomial): boolean {
  return search(facts, goal, { left: LIMITS.searchSteps });
}

export function provesAtMost(facts: Facts, low: Polynomial, high: Polynomial): boolean {
  return proves(facts, subtract(high, low));
}

/** The lesser or greater of two values: one of them, where the facts say which. */
export function extreme(
  facts: Facts,
  kind: 'min' | 'max',
  a: Polynomial,
  b: Polynomial,
): Polynomial {
  if (provesAtMost(facts, a, b)) return kind === 'min' ? a : b;
  if (provesAtMost(facts, b, a)) return kind === 'min' ? b : a;
  return operation(kind, a, b);
}

/** How a fact bears on a polynomial: it holds `weight / scale` times the fact, and lower terms. */
export interface Share {
  readonly weight: Polynomial;
  readonly scale: bigint;
}

/** Undefined if the fact says nothing of the polynomial's highest monomial. */
export function shareOf(p: Polynomial, fact: Polynomial): Share | undefined {
  const [lead, own] = [p.monomials[0], fact.monomials[0]];
  if (!lead || !own || !without(lead.atoms, own.atoms)) return undefined;
  const factor = factorOf(p, own.atoms);
  return {
    weight: own.coefficient > 0n ? factor : negate(factor),
    scale: magnitude(own.coefficient),
  };
}

function search(facts: Facts, claim: Polynomial, steps: Steps): boolean {
  if (facts.impossible) return true;
  if (!topAtom(claim)) return constantPart(claim) >= 0n;

  const goal = tighten(claim);
  const known = answers.get(facts) ?? new Map<string, boolean>();
  answers.set(facts, known);
  const answer = known.get(goal.key) ?? (--steps.left >= 0 && reduce(facts, goal, steps));
  if (answer || steps.left >= 0) known.set(goal.key, answer);
  return answer;
}

function reduce(facts: Facts, goal: Polynomial, steps: Steps): boolean {
  spend(facts);
  const atom = topAtom(goal);
  if (!atom) return false;

  const follows = (fact: Polynomial): boolean => {
    const share = shareOf(goal, fact);
    if (!share || !search(facts, share.weight, steps)) return false;
    // An integer above -1 is not negative, which leaves `scale - 1` to spare.
    const scaled = add(multiply(goal, share.scale), share.scale - 1n);
    return search(facts, subtract(scaled, multiply(share.weight, fact)), steps);
  };
  if ([...factsOn(facts, atom), ...definition(atom)].some(follows)) return true;
  // A bound loses its rounding in a sum or a product, which may then need the bare sign.
  const self = fromAtom(atom);
  const rounded = atom.kind === 'floor' ? goal.key !== self.key : goal.monomials[0]?.atoms[1];
  if (rounded && search(facts, self, steps) && follows(self)) return true;
  if (typeBounds(facts, atom).some(follows)) return true;

  const cases = casesOf(atom);
  return (
    cases.length > 0 &&
    cases.every((each) =>
      search(assumeCase(facts, atom, each, steps), substitute(goal, atom, each.value), steps),
    )
  );
}
