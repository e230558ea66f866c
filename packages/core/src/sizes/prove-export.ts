import { LIMITS } from '../model/limits';
import { formatExpr, type Condition, type Export, type Expr, type Param } from '../model/module';
import { integerTypeOf } from '../model/types';
import { floor, param } from './algebra/atoms';
import { assumeClaims, claimsOf } from './algebra/claims';
import { fromExpr } from './algebra/convert';
import { assume, noFacts, type Facts } from './algebra/facts';
import { multiply, subtract, ZERO, type Polynomial } from './algebra/polynomial';
import { Unprovable, type Body, type Term } from './body/syntax';
import { conditionsOf, implies, limitOn } from './conditions';
import { absorb, sizeOf } from './simplify';
import { exitsOf } from './walk/execute';
import type { Value } from './walk/values';
import { startWalk, type Limit, type Obstacle, type Program, type State } from './walk/walk';
import { covers } from './walk/written';

export type Verdict =
  | {
      readonly kind: 'proven';
      readonly elements: Expr;
      /** It is an out, and every element below its cap is written and none is read. */
      readonly filled: boolean;
    }
  | ({ readonly kind: 'unproven' } & Obstacle);

export interface Proof {
  /** One for each pointer parameter. */
  readonly verdicts: ReadonlyMap<string, Verdict>;
  /** The verdicts hold for calls that meet these, and the export's requirements. */
  readonly limits: readonly Condition[];
}

interface Subject {
  readonly program: Program;
  readonly exported: Export;
  readonly body: Body;
  readonly integers: ReadonlyMap<string, Polynomial>;
  readonly given: Facts;
}

interface Outcome {
  readonly verdicts: Map<string, Verdict>;
  readonly limits: readonly Limit[];
}

/** How many operands are tried without their limits. Each costs another walk. */
const SECOND_LOOKS = 8;

export function proveExport(program: Program, exported: Export): Proof {
  if (pointersOf(exported).length === 0) return { verdicts: new Map(), limits: [] };
  try {
    const body = program.body(exported.name);
    if (!body) throw new Unprovable('its body was not found');
    const subject = subjectOf(program, exported, body);
    const { verdicts, limits } = withFewestLimits(subject);
    const conditions = conditionsOf(subject.given, limits);
    const sides = conditions.flatMap(({ left, right }) => [left, right]);
    if (conditions.length > LIMITS.members || sides.some(isUnwieldy)) {
      throw new Unprovable('its arithmetic is too involved to check before a call');
    }
    return { verdicts, limits: conditions };
  } catch (error) {
    if (!(error instanceof Unprovable)) throw error;
    const verdict = { kind: 'unproven', reason: error.message, span: error.span } as const;
    return {
      verdicts: new Map(pointersOf(exported).map(({ name }) => [name, verdict])),
      limits: [],
    };
  }
}

function pointersOf({ params }: Export): Export['params'] {
  // `@size p: unknown` is the author's way out of a worst case that the data never reaches.
  return params.filter(({ type, size }) => type.kind === 'pointer' && !size?.unknown);
}

/** An out of numbers. Writing a struct may leave its padding as it was. */
function isPlainOut({ out, type }: Param): boolean {
  return out !== undefined && type.kind === 'pointer' && type.to.kind === 'primitive';
}

function subjectOf(program: Program, exported: Export, body: Body): Subject {
  const integers = new Map(
    exported.params.flatMap(({ name, type }, position) => {
      const integer = integerTypeOf(type);
      return integer ? [[name, param(position, name, integer)] as const] : [];
    }),
  );
  const claims = exported.requires.flatMap(({ left, relation, right }) => {
    const [a, b] = [fromExpr(left, integers), fromExpr(right, integers)];
    return a && b ? claimsOf(a, relation, b) : [];
  });
  return { program, exported, body, integers, given: assumeClaims(noFacts(), claims) };
}

/** A hash may be meant to wrap around, so a limit is only kept if some size is the better for it. */
function withFewestLimits(subject: Subject): Outcome {
  let best = walkOnce(subject, []);
  const doubted: Term[] = [];
  const firm = best.limits.filter(({ site }) => !site);
  const costly = best.limits.filter((limit) => limit.site && !implies(subject.given, firm, limit));
  const sites = [...new Set(costly.flatMap(({ site }) => site ?? []))];
  for (const site of sites.slice(0, SECOND_LOOKS)) {
    if (subject.given.effort.left < (LIMITS.proofSteps * 2) / 3) break;
    const other = walkOnce(subject, [...doubted, site]);
    if (describe(other) !== describe(best)) continue;
    doubted.push(site);
    best = other;
  }
  return best;
}

function describe({ verdicts }: Outcome): string {
  return Array.from(verdicts.values(), (each) =>
    each.kind === 'proven' ? `${formatExpr(each.elements)} ${each.filled}` : each.data,
  ).join();
}

function walkOnce(subject: Subject, doubted: readonly Term[]): Outcome {
  const { program, exported, body, integers, given } = subject;
  const outs = new Set(
    pointersOf(exported)
      .filter(isPlainOut)
      .map(({ name }) => name),
  );
  const walk = startWalk({ program, outs, doubted: new Set(doubted), calls: [body] });
  const slots = new Map(
    body.params.map((slot) => {
      const { name, type } = slot;
      const value = integers.get(name);
      const start: Value = value
        ? { kind: 'integer', type, value }
        : type.kind === 'pointer'
          ? { kind: 'pointer', type, param: name }
          : { kind: 'other', type };
      return [slot, start];
    }),
  );
  const exits = exitsOf(walk, { facts: given, slots, written: [] }, body).map(({ state }) => state);

  const verdictOn = (name: string, cap: Expr | undefined): Verdict => {
    const own = walk.log.filter((entry) => 'param' in entry && entry.param === name);
    const obstacles = own.flatMap((entry) => (entry.kind === 'obstacle' ? entry.obstacle : []));
    const obstacle = obstacles.find(({ data }) => data) ?? obstacles[0];
    if (obstacle) return { kind: 'unproven', ...obstacle };

    const elements = sizeOf(
      given,
      own.flatMap((entry) => (entry.kind === 'need' ? entry.need : [])),
    );
    if (isUnwieldy(elements))
      return { kind: 'unproven', reason: 'its size is too involved to write down' };
    const exposed = walk.log.some(
      (entry) => entry.kind === 'exposed' && (entry.param ?? name) === name,
    );
    return {
      kind: 'proven',
      elements,
      filled: !exposed && !!cap && fills(subject, exits, name, cap),
    };
  };
  const verdicts = new Map(
    pointersOf(exported).map(({ name, out }) => [name, verdictOn(name, out?.cap)]),
  );

  const proven = [...verdicts].filter(([, { kind }]) => kind === 'proven').map(([name]) => name);
  const limits = walk.log
    .flatMap((entry) => (entry.kind === 'limit' ? entry.limit : []))
    .filter((limit) => (limit.param ? proven.includes(limit.param) : proven.length > 0));
  const needs = walk.log
    .filter((entry) => entry.kind === 'need')
    .filter(({ param }) => proven.includes(param));
  const reaches = [...new Set(needs.map(({ reach }) => reach))].flatMap((reach) => {
    const own = needs.filter((entry) => entry.reach === reach).map(({ need }) => need);
    return absorb(given, own).map((need) => limitOn(given, need, reach));
  });
  return { verdicts, limits: [...limits, ...reaches] };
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
  const step = BigInt(kernel && (kernel.tail ?? 'pad') === 'pad' ? kernel.step : 1);
  const whole = bound ? [subtract(multiply(floor(bound, step), step), bound)] : [];
  return (
    to !== undefined &&
    exits.every(({ facts, written }) =>
      covers(assume(facts, ...whole, subtract(to, 1n)), written, { param: name, from: ZERO, to }),
    )
  );
}

/** Too large to be worth reading, or to be sure of being read back from the metadata. */
function isUnwieldy(expr: Expr): boolean {
  const count = (node: Expr): number => {
    if (node.kind === 'binary') return 1 + count(node.left) + count(node.right);
    if (node.kind !== 'conditional') return 0;
    const parts = [node.condition.left, node.condition.right, node.then, node.otherwise];
    return parts.reduce((sum, part) => sum + count(part), 1);
  };
  return count(expr) > LIMITS.expressionDepth;
}
