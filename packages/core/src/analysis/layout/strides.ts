// Guesses at an array's inner axes, from how far its indexes move. `axes.ts` puts them to the test.
import { gcd } from '../../model/expression';
import {
  atomsOf,
  commonFactor,
  constantPart,
  divideEach,
  factorOf,
  LEVEL,
  levelOf,
  magnitude,
  negate,
  polynomial,
  valueOf,
  type Polynomial,
} from '../algebra/polynomial';
import { proves } from '../algebra/prove';
import { eventsOf, type Footprint } from '../walk/trail';
import { divide } from './coordinates';

/** An array with more strides than this is left flat. */
const MOST_STRIDES = 8;

/** By how much each loop around an access counts, by the key of its pass. */
export function stepsAround({ trail }: Footprint): Map<string, bigint> {
  return new Map(
    eventsOf(trail).flatMap((event) => {
      if (event.kind !== 'pass') return [];
      const slopes = event.condition.map(({ value }) => valueOf(factorOf(value, [event.pass])));
      return [[event.pass.key, magnitude(slopes.find(Boolean) ?? 1n)] as const];
    }),
  );
}

/** How far the index moves when one of its variables rises by 1. */
export function stridesOf(footprint: Footprint): Polynomial[] {
  const steps = stepsAround(footprint);
  const variables = atomsOf(footprint.first).filter(({ level }) => level > LEVEL.ofParams);
  return variables.flatMap((variable) => {
    const move = factorOf(footprint.first, [variable]);
    if (levelOf(move) > LEVEL.ofParams) return [];
    const stride = proves(footprint.facts, negate(move)) ? negate(move) : move;
    // The 8 of `step 8` is no row of 8.
    return divideEach(stride, gcd(contentOf(stride), steps.get(variable.key) ?? 1n));
  });
}

/** Each list of inner axes that the strides allow, the longest first and the empty one last. */
export function innerAxesOf(footprints: readonly Footprint[]): Polynomial[][] {
  const moves = footprints.flatMap(stridesOf);
  // Planes are often written out, as in `p[2 * n + i]`, and a diagonal moves by `n + 1`.
  const terms = [...footprints.map(({ first }) => first), ...moves]
    .flatMap(({ monomials }) => monomials)
    .map(({ atoms }) => polynomial([{ coefficient: 1n, atoms }]))
    .filter((each) => levelOf(each) === LEVEL.param);
  const bare = [...moves.map((each) => divideEach(each, contentOf(each))), ...terms];
  const strides = [...new Map([...moves, ...bare].map((each) => [each.key, each])).values()].filter(
    (each) => (valueOf(each) ?? 2n) > 1n,
  );
  if (strides.length > MOST_STRIDES) return [[]];

  const within = (stride: Polynomial): Polynomial[][] => [
    ...strides.flatMap((next) => {
      const { whole, rest } = divide(stride, next);
      const divides = rest.monomials.length === 0 && (valueOf(whole) ?? 2n) > 1n;
      return divides ? within(next).map((axes) => [whole, ...axes]) : [];
    }),
    [stride],
  ];
  return [...strides.flatMap(within), []].sort((a, b) => b.length - a.length);
}

function contentOf(value: Polynomial): bigint {
  return gcd(commonFactor(value), constantPart(value));
}
