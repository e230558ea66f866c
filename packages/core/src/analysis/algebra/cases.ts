import { atomsWithin, casesOf, replaced } from './atoms';
import { assumeClaims, opposite, provesClaim, type Claim } from './claims';
import { assumeCase, type Facts } from './facts';
import { LIMITS } from '../../model/limits';

type Way = readonly Claim[];

/** Whether the facts show that all the claims of some way hold, though not always of the same one. */
export function oneHolds(given: Facts, ways: readonly Way[]): boolean {
  if (given.impossible) return true;
  const claims = ways.flat();
  const [choice] = atomsWithin(...claims.map(({ value }) => value))
    .filter((atom) => casesOf(atom).length > 0)
    .sort((a, b) => a.depth - b.depth);
  if (choice) {
    const cases = casesOf(choice);
    const decided = cases.find(({ when }) => provesClaim(given, { kind: 'natural', value: when }));
    return (decided ? [decided] : cases).every((each) => {
      const inCase = (claim: Claim): Claim => ({
        ...claim,
        value: replaced(claim.value, ({ key }) => (key === choice.key ? each.value : undefined)),
      });
      const facts = assumeCase(given, choice, each, { left: LIMITS.inferences });
      return oneHolds(
        facts,
        ways.map((way) => way.map(inCase)),
      );
    });
  }

  // A proof only looks down, so what is proven of `n / 8` is assumed, to learn what it says of `n`.
  const proven = new Set(claims.filter((claim) => provesClaim(given, claim)));
  const facts = assumeClaims(given, [...proven]);
  const open = ways.map((way) => way.filter((claim) => !proven.has(claim)));
  if (open.some((way) => way.length === 0)) return true;
  if (proven.size > 0) return oneHolds(facts, open);
  const isPossible = (claim: Claim): boolean =>
    !opposite(claim).every((each) => provesClaim(facts, each));
  const first = open.find((way) => way.every(isPossible));
  const others = open.filter((way) => way !== first);
  return !!first?.every((claim, index) =>
    oneHolds(assumeClaims(facts, [...first.slice(0, index), ...opposite(claim)]), others),
  );
}
