import type { Relation } from '../../model/expression';
import { assume, noFacts, type Facts } from './facts';
import {
  add,
  atomsOf,
  factorOf,
  LEVEL,
  levelOf,
  negate,
  substitute,
  subtract,
  valueOf,
  type Polynomial,
} from './polynomial';
import { proves } from './prove';

/** A comparison with zero. */
export interface Claim {
  readonly kind: 'natural' | 'nonzero';
  readonly value: Polynomial;
}

export function natural(value: Polynomial): Claim {
  return { kind: 'natural', value };
}

/** Claims that hold together exactly when the comparison does. */
export function claimsOf(left: Polynomial, relation: Relation, right: Polynomial): Claim[] {
  const excess = subtract(left, right);
  switch (relation) {
    case '>=':
      return [natural(excess)];
    case '>':
      return [natural(subtract(excess, 1n))];
    case '<=':
      return [natural(negate(excess))];
    case '<':
      return [natural(subtract(-1n, excess))];
    case '==':
      return [natural(excess), natural(negate(excess))];
    case '!=':
      return [{ kind: 'nonzero', value: excess }];
  }
}

export function opposite({ kind, value }: Claim): Claim[] {
  return kind === 'natural' ? [natural(subtract(-1n, value))] : [value, negate(value)].map(natural);
}

export function assumeClaims(facts: Facts, claims: readonly Claim[]): Facts {
  return claims.reduce((known, { kind, value }) => {
    if (kind === 'natural') return assume(known, value);
    const signed = [value, negate(value)].find((each) => proves(known, each));
    return signed
      ? assume(known, subtract(signed, 1n))
      : { ...known, nonzero: [...known.nonzero, value] };
  }, facts);
}

export function provesClaim(facts: Facts, { kind, value }: Claim): boolean {
  if (kind === 'natural') return proves(facts, value);
  return [value, negate(value)].some(
    (each) => facts.nonzero.some(({ key }) => key === each.key) || proves(facts, add(each, -1n)),
  );
}

/** What the facts say of the parameters alone: all that a check before the call can go by. */
export function guardsOf(facts: Facts): Claim[] {
  const nonzero = facts.nonzero.map((value): Claim => ({ kind: 'nonzero', value }));
  return [...facts.natural.map(natural), ...nonzero].filter(
    ({ value }) => levelOf(value) === LEVEL.param,
  );
}

/** The guards that do not follow from `given` and the others. */
export function essential(given: Facts, guards: readonly Claim[]): Claim[] {
  return guards.reduce(
    (kept, guard) => {
      const others = kept.filter((each) => each !== guard);
      return provesClaim(assumeClaims(given, others), guard) ? others : kept;
    },
    [...guards],
  );
}

/** `min(a, b) >= 0` is `a >= 0` and `b >= 0`. Only the outermost is taken apart. */
export function split(margin: Polynomial): Polynomial[] {
  for (const atom of atomsOf(margin)) {
    const factor = valueOf(factorOf(margin, [atom])) ?? 0n;
    if ((atom.kind === 'min' && factor > 0n) || (atom.kind === 'max' && factor < 0n)) {
      return [atom.left, atom.right].map((side) => substitute(margin, atom, side));
    }
  }
  return [margin];
}

/** Facts that say nothing, but share the effort of these. */
export function forget(facts: Facts): Facts {
  return noFacts(facts.effort);
}

/** A text that is the same for the same value under the same guards. */
export function keyOf(value: Polynomial, guards: readonly Claim[]): string {
  return [value.key, ...guards.map((guard) => guard.kind + guard.value.key).sort()].join(' ');
}
