import { LIMITS } from '../model/limits';
import { needsWholeSteps, type Expr, type Param } from '../model/module';
import { floor } from '../analysis/algebra/atoms';
import { fromExpr } from '../analysis/algebra/convert';
import { assume, type Facts } from '../analysis/algebra/facts';
import { multiply, subtract, ZERO } from '../analysis/algebra/polynomial';
import type { Term } from '../body/syntax';
import { limitOn } from './conditions';
import { absorb, sizeOf } from './simplify';
import { entryOf, pointersOf, type Subject } from '../analysis/subject';
import { exitsOf } from '../analysis/walk/execute';
import {
  startWalk,
  type Entry,
  type Limit,
  type Obstacle,
  type State,
} from '../analysis/walk/walk';
import { covers } from '../analysis/walk/written';

export type Verdict =
  | {
      readonly kind: 'proven';
      readonly elements: Expr;
      /** It is an out, and every element below its cap is written and none is read. */
      readonly filled: boolean;
    }
  | ({ readonly kind: 'unproven' } & Obstacle);

export interface Outcome {
  readonly verdicts: Map<string, Verdict>;
  readonly limits: readonly Limit[];
}

/** Walks the body, giving no limit to the `doubted` operands, and sums up what it found. */
export function walkOnce(subject: Subject, doubted: readonly Term[]): Outcome {
  const { program, exported, body, given } = subject;
  const pointers = pointersOf(exported);
  const outs = new Set(pointers.filter(isPlainOut).map(({ name }) => name));
  const walk = startWalk({ program, outs, doubted: new Set(doubted), calls: [body] });
  const exits = exitsOf(walk, entryOf(subject), body).map(({ state }) => state);

  const verdicts = new Map(
    pointers.map((each) => [each.name, verdictOn(subject, each, walk.log, exits)]),
  );
  const proven = [...verdicts].filter(([, { kind }]) => kind === 'proven').map(([name]) => name);
  return { verdicts, limits: proven.length > 0 ? limitsFor(given, proven, walk.log) : [] };
}

function verdictOn(
  subject: Subject,
  { name, out }: Param,
  log: readonly Entry[],
  exits: readonly State[],
): Verdict {
  const own = log.filter((entry) => 'param' in entry && entry.param === name);
  const obstacles = own.flatMap((entry) => (entry.kind === 'obstacle' ? entry.obstacle : []));
  const obstacle = obstacles.find(({ data }) => data) ?? obstacles[0];
  if (obstacle) return { kind: 'unproven', ...obstacle };

  const needs = own.flatMap((entry) => (entry.kind === 'need' ? entry.need : []));
  const elements = sizeOf(subject.given, needs);
  if (isUnwieldy(elements))
    return { kind: 'unproven', reason: 'its size is too involved to write' };
  const exposed = log.some((entry) => entry.kind === 'exposed' && (entry.param ?? name) === name);
  const filled = out !== undefined && !exposed && fills(subject, exits, name, out.cap);
  return { kind: 'proven', elements, filled };
}

/** The limits that these pointers' sizes rest on, with those that keep each index within its type. */
function limitsFor(given: Facts, params: readonly string[], log: readonly Entry[]): Limit[] {
  const limits = log.flatMap((entry) => (entry.kind === 'limit' ? entry.limit : []));
  const needs = log
    .filter((entry) => entry.kind === 'need')
    .filter(({ param }) => params.includes(param));
  const reaches = [...new Set(needs.map(({ reach }) => reach))].flatMap((reach) => {
    const own = needs.filter((entry) => entry.reach === reach).map(({ need }) => need);
    return absorb(given, own).map((need) => limitOn(given, need, reach));
  });
  return [
    ...limits.filter(({ param }) => param === undefined || params.includes(param)),
    ...reaches,
  ];
}

/** An out of numbers. Writing a struct may leave its padding as it was. */
function isPlainOut({ out, type }: Param): boolean {
  return out !== undefined && type.kind === 'pointer' && type.to.kind === 'primitive';
}

function fills(
  { exported, integers }: Subject,
  exits: readonly State[],
  name: string,
  cap: Expr,
): boolean {
  const to = fromExpr(cap, integers);
  const { kernel, params } = exported;
  const bound = integers.get(params.at(-1)?.name ?? '');
  // A kernel with no tail is only ever called with whole steps.
  const step = BigInt(kernel && needsWholeSteps(exported) ? kernel.step : 1);
  const whole = bound ? [subtract(multiply(floor(bound, step), step), bound)] : [];
  return (
    to !== undefined &&
    exits.every(({ facts, written }) =>
      covers(assume(facts, ...whole, subtract(to, 1n)), written, { param: name, from: ZERO, to }),
    )
  );
}

/** Too large to be worth reading, or to be sure of being read back from the metadata. */
export function isUnwieldy(expr: Expr): boolean {
  const count = (node: Expr): number => {
    if (node.kind === 'binary') return 1 + count(node.left) + count(node.right);
    if (node.kind !== 'conditional') return 0;
    const parts = [node.condition.left, node.condition.right, node.then, node.otherwise];
    return parts.reduce((sum, part) => sum + count(part), 1);
  };
  return count(expr) > LIMITS.expressionDepth;
}
