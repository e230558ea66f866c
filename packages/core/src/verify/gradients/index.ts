// Checks a `@backward` against finite differences of its forward, in the kernels' own types.
import { quote } from '../../model/diagnostic';
import type { GradientPlan } from '../../plan/gradient';
import type { Subject, Unchecked } from '../subjects';
import { generator, type Trial } from '../sweep';
import { filled, isReal, lengthOf, nudged, read, valuesOf, type Numbers } from './numbers';
import type { Pair } from './pairs';
import type { Replay } from './replay';
import { randomReals, samplesOf, type Sample } from './samples';
import { agrees, OFFSETS, precisionOf, slopeOf, type Slope } from './slopes';
import { callAll, type Values } from './wrapper';

export interface Disagreement {
  readonly kind: 'failed';
  readonly trial: Trial;
  readonly input: string;
  /** The element's place, in row-major order. Absent for a scalar. */
  readonly index?: number;
  readonly given: number;
  readonly measured: number;
}

export type GradientOutcome =
  { readonly kind: 'passed'; readonly derivatives: number } | Disagreement | Unchecked;

/** A sample at which the forward has finite results. */
interface Point extends Sample {
  readonly results: Values;
  /** The gradient that the backward is given for each result, if it takes one. */
  readonly incoming: readonly (Numbers | undefined)[];
}

/** One element of one input, and the derivative that the backward gives for it. */
interface Probe {
  readonly input: number;
  readonly index: number;
  readonly given: number;
}

interface Judged extends Probe {
  readonly slope: Slope;
  readonly isRight: boolean;
  /** The slope is more than rounding. */
  readonly moves: boolean;
}

/** Of a longer input, so many elements are tried: its first, its last, and some between. */
const PROBES = 10;

export async function checkGradient(
  { source, forward, gradient }: Pair,
  replay: Replay,
): Promise<GradientOutcome> {
  const { plan } = forward;
  const random = generator();
  const points = await pointsOf(
    forward,
    samplesOf(forward, source, random),
    gradient,
    replay,
    random,
  );
  const calls = points.map((point) => argumentsOf(gradient, point));
  const gradients = await callAll(gradient.backward, calls, replay);
  const probes = points.map((point, at) => probesOf(point, gradient, gradients[at] ?? []));
  const moved = points.flatMap(
    (point, at) => probes[at]?.flatMap((each) => around(point, each)) ?? [],
  );
  const results = await callAll(plan, moved, replay);

  const judged = points.flatMap((point, at) => {
    const own = probes[at] ?? [];
    const found = judge(point, own, results.splice(0, own.length * OFFSETS.length));
    return found.map((each) => ({ ...each, point }));
  });
  // Where the results are flat, as after rounding, a backward can only be meant to differ.
  const live = new Set(judged.filter(({ moves }) => moves).map(({ input }) => input));
  const telling = judged.filter(({ input }) => live.has(input));
  const wrong = telling.find(({ isRight }) => !isRight);
  if (wrong) {
    const { point, input, index, given, slope } = wrong;
    const param = plan.allocating.params[input];
    const place = { input: param?.name ?? '', ...(param?.kind === 'array' && { index }) };
    return { kind: 'failed', trial: point.trial, ...place, given, measured: slope.value };
  }

  const flat = plan.allocating.params.filter(
    (_, at) => gradient.gives.includes(at) && !live.has(at),
  );
  if (flat.length === 0) return { kind: 'passed', derivatives: telling.length };
  const reason =
    moved.length === 0
      ? 'no small call of both kernels gave finite results'
      : `the results do not change smoothly with ${flat.map(({ name }) => quote(name)).join(', ')}`;
  return { kind: 'unchecked', reason };
}

async function pointsOf(
  { plan }: Subject,
  samples: readonly Sample[],
  { takes }: GradientPlan,
  replay: Replay,
  random: () => number,
): Promise<Point[]> {
  const calls = samples.map(({ args }) => args);
  const all = await callAll(plan, calls, replay);
  return samples.flatMap((sample, at) => {
    const results = all[at];
    if (!results?.filter(isReal).flatMap(valuesOf).every(Number.isFinite)) return [];
    const incoming = results.map(({ type, shape }, index) =>
      takes.some((each) => each.kind === 'gradient' && each.index === index)
        ? randomReals(type, shape, random)
        : undefined,
    );
    return { ...sample, results, incoming };
  });
}

function argumentsOf({ takes, backward }: GradientPlan, point: Point): Values {
  const from = {
    input: point.args,
    length: point.args,
    result: point.results,
    gradient: point.incoming,
  };
  return takes.flatMap((source, at) => {
    const [value, param] = [from[source.kind][source.index], backward.allocating.params[at]];
    if (!value || source.kind !== 'length' || param?.kind !== 'scalar') return value ?? [];
    const length = source.axis === undefined ? lengthOf(value) : value.shape[source.axis];
    return filled(param.type, [], () => length ?? 0);
  });
}

function probesOf({ args }: Point, { gives }: GradientPlan, gradients: Values): Probe[] {
  return gives.flatMap((input, at) => {
    const [value, gradient] = [args[input], gradients[at]];
    // PyTorch refuses a gradient of another size.
    if (!value || !gradient || lengthOf(value) !== lengthOf(gradient)) return [];
    const count = Math.min(PROBES, lengthOf(value));
    return Array.from({ length: count }, (_, each) => {
      const index = Math.round((each * (lengthOf(value) - 1)) / Math.max(1, count - 1));
      return { input, index, given: read(gradient, index) };
    });
  });
}

function stepOf({ args }: Point, input: number): number {
  return precisionOf(args[input]?.type ?? 'f32').step;
}

/** The forward's arguments at each of `OFFSETS`. */
function around(point: Point, { input, index }: Probe): Values[] {
  const step = stepOf(point, input);
  return OFFSETS.map((offset) =>
    point.args.map((each, at) => (at === input ? nudged(each, index, offset * step) : each)),
  );
}

/** The probes that say something. `moved` has the results at the offsets of each in turn. */
function judge(point: Point, probes: readonly Probe[], moved: (Values | undefined)[]): Judged[] {
  const weighed = point.results.flatMap((result, at) => {
    const gradient = point.incoming[at];
    return gradient ? { at, result, values: valuesOf(result), weights: valuesOf(gradient) } : [];
  });
  // The sum of each result's change times its gradient, in which a result that stays adds nothing.
  const riseTo = (results: Values | undefined): number =>
    weighed.reduce((sum, { at, values, weights }) => {
      const result = results?.[at];
      if (!result || lengthOf(result) !== values.length) return NaN;
      return values.reduce((all, old, i) => all + (weights[i] ?? 0) * (read(result, i) - old), sum);
    }, 0);
  const roundings = weighed.flatMap(({ result, values }) =>
    values.map((value) => value * precisionOf(result.type).rounding),
  );
  const rounding = 4 * Math.sqrt(sumOfSquares(roundings));

  const measured = probes.map((probe) => {
    const rises = moved.splice(0, OFFSETS.length).map(riseTo);
    return { ...probe, slope: slopeOf(rises, stepOf(point, probe.input)) };
  });
  return measured.flatMap((probe) => {
    const { input, given, slope } = probe;
    const beside = measured
      .filter((each) => each.input === input && each.slope.spread < Math.abs(each.slope.value) / 10)
      .map((each) => each.slope.value);
    const typical = Math.sqrt(sumOfSquares(beside) / Math.max(1, beside.length));
    const noise = rounding / stepOf(point, input);
    const isRight = agrees(given, slope, { typical, noise });
    const moves = Math.abs(slope.value) > 2 * slope.spread + noise;
    return isRight === undefined ? [] : { ...probe, isRight, moves };
  });
}

function sumOfSquares(values: readonly number[]): number {
  return values.reduce((sum, each) => sum + each * each, 0);
}
