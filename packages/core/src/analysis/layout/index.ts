// How an export uses each of its arrays: along which axes, and whether it only gives it new contents.
import { analyse, type Analysis } from '..';
import type { Program } from '../../body/program';
import { Unprovable } from '../../body/syntax';
import { leavesOf } from '../../model/expression';
import { LIMITS } from '../../model/limits';
import type { Export, Expr, Param } from '../../model/module';
import { settle } from '../algebra/bounds';
import { fromExpr, toExpr } from '../algebra/convert';
import { assume, type Facts } from '../algebra/facts';
import { atomsOf, type Polynomial } from '../algebra/polynomial';
import { subjectOf, type Subject } from '../subject';
import type { Footprint } from '../walk/trail';
import { axesOf, stridedAxesOf, type Axis, type Setting } from './axes';
import { productOf } from './coordinates';
import { Coverage } from './coverage';
import { isInLine, linesOf } from './lines';

export { tallyOf, type Tally } from './appends';
export type { Proviso } from './axes';

export interface Layout {
  /** The outermost first. An array that is not indexed by rows has one. */
  readonly axes: readonly (Omit<Axis, 'length'> & { readonly length: Expr })[];
  /** The parameter that is the distance between the items of the first axis, if they lie apart. */
  readonly stride?: string;
  readonly reads: boolean;
}

/**
 * `replaced`: every call writes each element, and reads none before it has. Otherwise that was not
 * shown, of the reads or of the writes.
 */
export type Contents = 'replaced' | 'read' | 'kept';

export interface Survey {
  /** Undefined if no axes are proven to hold every access. `lengths` are those of arrays already. */
  readonly layoutOf: (param: string, lengths: ReadonlySet<string>) => Layout | undefined;
  /** The same, for an array whose lines lie apart. */
  readonly stridedLayoutOf: Survey['layoutOf'];
  /** What becomes of the old contents of an array that has these axes. */
  readonly contentsOf: (param: string, axes: readonly Expr[]) => Contents;
}

interface Walked {
  readonly subject: Subject;
  readonly analysis: Analysis;
}

/** All that it says is of calls in which the `natural` parameters are not negative. */
export function survey(program: Program, exported: Export, natural: ReadonlySet<string>): Survey {
  const walks = new Map<boolean, Walked | undefined>();
  /** Undefined if those means of proof do not bound every access to the array. */
  const ask = <Answer>(
    param: string,
    thorough: boolean,
    question: (walked: Walked, footprints: readonly Footprint[]) => Answer,
  ): Answer | undefined => {
    if (!walks.has(thorough)) walks.set(thorough, walk(program, exported, natural, thorough));
    const walked = walks.get(thorough);
    const footprints = walked && footprintsOf(walked.analysis, param);
    if (!footprints) return undefined;
    walked.subject.given.effort.left = LIMITS.proofSteps;
    return unlessUnprovable(() => question(walked, footprints));
  };

  return {
    layoutOf: (param, lengths) => {
      const by = (thorough: boolean): Layout | undefined =>
        ask(param, thorough, ({ subject: { given } }, footprints) =>
          layoutOf({ given, lengths }, footprints),
        );
      const plain = by(false);
      // The costlier means bound a remainder, as in `(y + 1) % h * w`, and so may find the rows.
      const [first, second] = plain?.axes ?? [];
      const isFound = first && (second ?? leavesOf(first.length).length < 2);
      return isFound ? plain : (by(true) ?? plain);
    },
    stridedLayoutOf: (param, lengths) =>
      ask(param, false, ({ subject: { given } }, footprints) => {
        const found = stridedAxesOf({ given, lengths }, footprints);
        return found && { ...spelled(given, found.axes, footprints), stride: found.stride };
      }),
    contentsOf: (param, axes) => {
      const by = (thorough: boolean): Contents | undefined =>
        ask(param, thorough, (walked, footprints) => contentsOf(walked, footprints, param, axes));
      return by(false) ?? by(true) ?? 'kept';
    },
  };
}

/** Whether every access to an array that has a stride is proven to lie in one of its lines. */
export function keepsWithinLines(
  program: Program,
  exported: Export,
  array: Param,
  verdicts: Analysis['verdicts'],
): boolean {
  const isKept = (): boolean => {
    const body = program.body(exported.name);
    const lines = body && linesOf(array, exported, subjectOf(program, exported, body).integers);
    return (
      !!lines && !!footprintsOf({ verdicts }, array.name)?.every((each) => isInLine(each, lines))
    );
  };
  return verdicts.length > 0 && unlessUnprovable(isKept) === true;
}

function layoutOf(setting: Setting, footprints: readonly Footprint[]): Layout | undefined {
  const axes = axesOf(setting, footprints);
  return axes && spelled(setting.given, axes, footprints);
}

function spelled(given: Facts, axes: readonly Axis[], footprints: readonly Footprint[]): Layout {
  // An axis is never negative, so its divisions need no case for that.
  const facts = assume(given, ...axes.flatMap(({ length }) => dividendsOf(length)));
  return {
    axes: axes.map((axis) => ({ ...axis, length: toExpr(facts, axis.length) })),
    reads: footprints.some(({ reads }) => reads),
  };
}

function walk(
  program: Program,
  exported: Export,
  natural: ReadonlySet<string>,
  thorough: boolean,
): Walked | undefined {
  return unlessUnprovable(() => {
    const body = program.body(exported.name);
    if (!body) return undefined;
    const plain = subjectOf(program, exported, body, thorough);
    const naturals = [...natural].flatMap((name) => plain.integers.get(name) ?? []);
    const given = assume(plain.given, ...naturals);
    // Once `n` is not negative, `n % 8 == 0` speaks of the same `n / 8` as the loops do.
    const settled = assume(given, ...plain.given.natural.map((fact) => settle(given, fact)));
    const subject = { ...plain, given: settled };
    return { subject, analysis: analyse(subject, new Set(), []) };
  });
}

/** Every access to an array, or undefined if any has no bound or cannot be followed. */
function footprintsOf(
  { verdicts }: Pick<Analysis, 'verdicts'>,
  param: string,
): Footprint[] | undefined {
  const footprints = verdicts
    .filter((each) => 'param' in each && each.param === param)
    .map((each) =>
      each.kind === 'bounded' && each.footprint
        ? { ...each.footprint, uncertain: !!each.worstCase }
        : undefined,
    );
  return footprints.every((each) => each !== undefined) ? footprints : undefined;
}

function contentsOf(
  { subject: { given, integers, exported }, analysis }: Walked,
  footprints: readonly Footprint[],
  param: string,
  declared: readonly Expr[],
): Contents {
  const axes = declared
    .flatMap((each) => fromExpr(each, integers) ?? [])
    .map((each) => settle(given, each));
  if (axes.length < declared.length) return 'kept';
  const array = exported.params.find(({ name }) => name === param);
  const lines = array && linesOf(array, exported, integers);
  // One loop may clear all that others go through by rows.
  const views = lines
    ? [new Coverage(param, lines.axes, [lines.stride])]
    : [axes, ...(axes.length > 1 ? [[productOf(axes)]] : [])].map(
        (each) => new Coverage(param, each),
      );
  const isOld = (access: Footprint): boolean =>
    access.reads && !views.some((view) => view.isWhole(access) || view.precedes(access));
  if (footprints.some(isOld)) return 'read';
  const whole = analysis.exits.every((exit) => views.some((view) => view.isWhole(exit)));
  return whole ? 'replaced' : 'kept';
}

function dividendsOf(value: Polynomial): Polynomial[] {
  return atomsOf(value).flatMap((atom) => (atom.kind === 'floor' ? atom.left : []));
}

function unlessUnprovable<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Unprovable) return undefined;
    throw error;
  }
}
