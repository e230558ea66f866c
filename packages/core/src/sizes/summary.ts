import { analyse, type Analysis } from '../analysis';
import { floor } from '../analysis/algebra/atoms';
import { fromExpr } from '../analysis/algebra/convert';
import { assume, type Facts } from '../analysis/algebra/facts';
import { multiply, subtract, ZERO } from '../analysis/algebra/polynomial';
import { pointersOf, type Subject } from '../analysis/subject';
import type { Obstacle, Verdict } from '../analysis/verdict';
import type { Limit, State } from '../analysis/walk/walk';
import { covers } from '../analysis/walk/written';
import type { Term } from '../body/syntax';
import { statementsIn, subterms } from '../body/traverse';
import { leavesOf } from '../model/expression';
import { LIMITS } from '../model/limits';
import { needsWholeSteps, type Expr, type Param, type WorstCase } from '../model/module';
import { limitOn } from './conditions';
import { isExact, type Bounded } from './exactness';
import { absorb, isCoveredBy, sizeOf } from './simplify';

/** What the verdicts on one pointer's accesses come to. */
export type PointerProof =
  | {
      readonly kind: 'proven';
      readonly elements: Expr;
      /** It is an out, and every element below its cap is written and none is read. */
      readonly filled: boolean;
      readonly worstCase?: WorstCase;
    }
  | (Obstacle & { readonly kind: 'unproven' });

export interface Summary extends Pick<Analysis, 'writes' | 'slips'> {
  readonly pointers: ReadonlyMap<string, PointerProof>;
  readonly limits: readonly Limit[];
  /** Absent if they hold only within limits that no call is held to. */
  readonly verdicts?: readonly Verdict[];
  readonly accesses: readonly Bounded[];
}

/** Analyses the body, giving no limit to the `doubted` operands, and sums up what that found. */
export function summarise(subject: Subject, doubted: readonly Term[]): Summary {
  const params = pointersOf(subject.exported);
  const outs = new Set(params.filter(isPlainOut).map(({ name }) => name));
  const analysis = analyse(subject, outs, doubted);
  const pointers = new Map(params.map((each) => [each.name, proofOf(subject, each, analysis)]));
  const proven = [...pointers].filter(([, { kind }]) => kind === 'proven').map(([name]) => name);
  const { writes, slips } = analysis;
  const accesses = analysis.verdicts.filter((each) => each.kind === 'bounded');
  if (proven.length > 0) {
    const limits = limitsFor(subject.given, proven, analysis);
    return { pointers, limits, verdicts: analysis.verdicts, accesses, writes, slips };
  }
  // With no size to show for them, the limits go, and so does all that may rest on them.
  return {
    pointers,
    limits: [],
    verdicts: analysis.limits.length > 0 ? undefined : analysis.verdicts,
    accesses,
    writes,
    slips,
  };
}

function proofOf(subject: Subject, { name, out }: Param, analysis: Analysis): PointerProof {
  const own = analysis.verdicts.filter((each) => 'param' in each && each.param === name);
  const unbounded = own.filter((each) => each.kind === 'unbounded');
  const first = unbounded.find(({ obstacle }) => obstacle.data) ?? unbounded[0];
  if (first) return { kind: 'unproven', ...first.obstacle };

  const bounded = own.filter((each) => each.kind === 'bounded');
  const needs = bounded.map(({ need }) => need);
  const elements = sizeOf(subject.given, needs);
  if (isUnwieldy(elements))
    return { kind: 'unproven', reason: 'its size is too involved to write' };
  const filled =
    !!out &&
    subject.program.dialect.known &&
    !analysis.exposes(name) &&
    fills(subject, analysis.exits, name, out.cap);
  return { kind: 'proven', elements, filled };
}

/** The proof, marked as a worst case unless every call is shown to reach its size. */
export function withWorstCase(
  subject: Subject,
  name: string,
  proof: PointerProof,
  { accesses, limits }: Summary,
  isLimited: boolean,
): PointerProof {
  const own = accesses.filter(({ param }) => param === name);
  if (proof.kind !== 'proven') return proof;
  // With no limit to send it to the twin, a call would be refused for a `u64` that is beyond `i64`.
  const { elements } = proof;
  const isWide = elements.kind !== 'leaf' && leavesOf(elements).some(({ type }) => type === 'u64');
  if (!(isWide && !isLimited) && isExact(subject, elements, own, limits)) return proof;
  const certain = own.filter(({ worstCase }) => !worstCase).map(({ need }) => need);
  const byData = own.some(
    ({ worstCase, need }) => worstCase === 'data' && !isCoveredBy(subject.given, need, certain),
  );
  return { ...proof, worstCase: byData ? 'data' : 'path' };
}

/**
 * What a pointer needs whenever it is used at all, as far as plain loops show: the `n + 1` of a
 * table that is cleared first, but not that of a look at the next element for some values.
 */
export function usualSize(
  { given, body }: Subject,
  name: string,
  all: readonly Bounded[],
): Expr | undefined {
  const own = all.filter(({ param }) => param === name);
  // What a loop's test reads says nothing of what each pass then needs.
  const tests = statementsIn(body.statements).flatMap((each) =>
    each.kind === 'while' ? each.condition : [],
  );
  const tested = new Set(subterms(tests));
  const inBodies = own.filter(({ site }) => !tested.has(site));
  const fewest = (inBodies[0] ? inBodies : own).reduce(
    (least, { route }) => Math.min(least, route.chances),
    Infinity,
  );
  const usual = own.filter(({ route, steady }) => steady && route.chances <= fewest);
  const size =
    usual[0] &&
    sizeOf(
      given,
      usual.map(({ need }) => need),
    );
  return size && !isUnwieldy(size) ? size : undefined;
}

/** The limits that these pointers' sizes rest on, with those that keep each index within its type. */
function limitsFor(given: Facts, params: readonly string[], analysis: Analysis): Limit[] {
  const needs = analysis.verdicts
    .filter((each) => each.kind === 'bounded')
    .filter(({ param }) => params.includes(param));
  const reaches = [...new Set(needs.map(({ reach }) => reach))].flatMap((reach) => {
    const own = needs.filter((entry) => entry.reach === reach).map(({ need }) => need);
    return absorb(given, own).map((need) => limitOn(given, need, reach));
  });
  return [
    ...analysis.limits.filter(({ param }) => param === undefined || params.includes(param)),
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
