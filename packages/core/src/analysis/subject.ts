import type { Export } from '../model/module';
import { signsOfAxes } from '../model/shapes';
import { integerTypeOf } from '../model/types';
import { param } from './algebra/atoms';
import { assumeClaims, claimsOf } from './algebra/claims';
import { fromExpr } from './algebra/convert';
import { noFacts, type Facts } from './algebra/facts';
import type { Polynomial } from './algebra/polynomial';
import type { Body, Slot } from '../body/syntax';
import { START } from './walk/route';
import type { Value } from './walk/values';
import type { Program } from '../body/program';
import type { State } from './walk/walk';

/** An export, and what is known when it is called. */
export interface Subject {
  readonly program: Program;
  readonly exported: Export;
  readonly body: Body;
  readonly integers: ReadonlyMap<string, Polynomial>;
  /** Its requirements, and that no axis of a shape is negative. */
  readonly given: Facts;
  /** Whether to use the costlier means of proof, which most bodies do not need. */
  readonly thorough: boolean;
}

export function pointersOf({ params }: Export): Export['params'] {
  // `@size p: unknown` is the author's way out of a worst case that the data never reaches.
  return params.filter(({ type, size }) => type.kind === 'pointer' && !size?.unknown);
}

export function subjectOf(
  program: Program,
  exported: Export,
  body: Body,
  thorough = false,
): Subject {
  const integers = new Map(
    exported.params.flatMap(({ name, type }, position) => {
      const integer = integerTypeOf(type);
      return integer ? [[name, param(position, name, integer)] as const] : [];
    }),
  );
  const claims = [...exported.requires, ...signsOfAxes(exported.params)].flatMap(
    ({ left, relation, right }) => {
      const [a, b] = [fromExpr(left, integers), fromExpr(right, integers)];
      return a && b ? claimsOf(a, relation, b) : [];
    },
  );
  return { program, exported, body, integers, given: assumeClaims(noFacts(), claims), thorough };
}

export function entryOf({ body, integers, given }: Subject): State {
  const start = ({ name, type }: Slot): Value => {
    const value = integers.get(name);
    if (value) return { kind: 'integer', type, value };
    return type.kind === 'pointer'
      ? { kind: 'pointer', type, param: name }
      : { kind: 'other', type };
  };
  return {
    facts: given,
    slots: new Map(body.params.map((slot) => [slot, start(slot)])),
    written: [],
    route: START,
    mayHaveLeft: false,
  };
}
