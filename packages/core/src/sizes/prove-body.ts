import { unknownCompiler } from '../analysis/dialect';
import { pointersOf, subjectOf, type Subject } from '../analysis/subject';
import type { Obstacle, Verdict } from '../analysis/verdict';
import type { Limit } from '../analysis/walk/walk';
import type { Program } from '../body/program';
import { reachOf } from '../body/reach';
import { Unprovable, type Term } from '../body/syntax';
import { integer, leaf } from '../model/expression';
import { LIMITS } from '../model/limits';
import { formatExpr, type Condition, type Export, type Expr } from '../model/module';
import { LENGTH_NAMES } from '../model/names';
import { integerTypeOf, rangeOf } from '../model/types';
import { conditionsOf, implies } from './conditions';
import { FAR, isFar } from './exactness';
import {
  isUnwieldy,
  summarise,
  usualSize,
  withWorstCase,
  type PointerProof,
  type Summary,
} from './summary';

export interface Proof {
  /** One for each pointer parameter, unless its author calls its size unknown. */
  readonly pointers: ReadonlyMap<string, PointerProof>;
  /** What each pointer needs whenever it is used at all, where plain loops show that. */
  readonly usual: ReadonlyMap<string, Expr>;
  /** The proof holds for calls that meet these, and the export's requirements. */
  readonly limits: readonly Condition[];
  /** Those of the limits that a call may break, and yet be valid. */
  readonly waivable: readonly Condition[];
  readonly verdicts: readonly Verdict[];
  /** The pointer parameters that the walk saw written, whether or not they are `*mut`. */
  readonly writes: ReadonlySet<string>;
  /** The indexes of lanes that some call is sure to take out of range. */
  readonly slips: readonly Term[];
  /** The first thing that may crash whatever the sizes, or why the body was not followed. */
  readonly hazard?: Obstacle;
  /** Requirements that would make it whole. */
  readonly wanted?: readonly Condition[];
  /** The walk did not get through the body. */
  readonly abandoned?: boolean;
}

/** The least value of a length, and whether every call with a lesser one goes wrong. */
interface Floor {
  readonly least: bigint;
  readonly certain: boolean;
}

/** How many operands are tried without their limits. Each costs another walk. */
const SECOND_LOOKS = 8;

/** How often the floors are raised, as each raise may bare an access that needs a higher one. */
const RAISES = 3;

/** Proves what it can by plain means, and looks harder only if that leaves something to a twin. */
export function proveBody(program: Program, exported: Export): Proof {
  const plain = withFloors(program, exported);
  const isFinal = isWhole(plain) || plain.abandoned;
  const thorough = isFinal ? plain : proveAsWritten(program, exported, true);
  const best = isBetter(thorough, plain) ? thorough : plain;
  const trusts = program.dialect.known || isHarmless(program, exported);
  const hazard = best.hazard ?? (trusts ? undefined : { reason: unknownCompiler(program.dialect) });
  // A harder look that gains no proof may still show what `table[n]` needs.
  return { ...best, hazard, usual: new Map([...best.usual, ...thorough.usual]) };
}

/** Whether it covers every access and every division. */
export function isWhole(proof: Proof): boolean {
  return countProven(proof) === proof.pointers.size && !proof.hazard;
}

/** Whether it proves more, and loses nothing. */
function isBetter(proof: Proof, than: Proof): boolean {
  const lost = [...than.pointers].some(
    ([name, { kind }]) => kind === 'proven' && proof.pointers.get(name)?.kind !== kind,
  );
  return !lost && (countProven(proof) > countProven(than) || (!proof.hazard && !!than.hazard));
}

/**
 * `dst[n + i]` is only in range if `n` is not negative, and `x[n - 2]` if it is at least 2. Nobody
 * thinks to say so of a length, so such floors are tried as limits: first 0, then what is asked for.
 */
function withFloors(program: Program, exported: Export): Proof {
  let best = proveAsWritten(program, exported);
  let last = best;
  const raised = new Map<string, Floor>();
  for (let round = 0; round <= RAISES; round++) {
    const failed = [...last.pointers.values()].filter((each) => each.kind === 'unproven');
    if (round > 0 ? !raise(raised, failed) : !failed.some(({ remedy }) => remedy)) break;
    const floors = floorsOf(exported, raised);
    if (floors.length === 0) continue;
    const proof = proveAsWritten(program, {
      ...exported,
      requires: [...exported.requires, ...floors],
    });
    const waivable = floors.filter(({ left }) => !raised.get(formatExpr(left))?.certain);
    last = {
      ...proof,
      limits: [...floors, ...proof.limits],
      waivable: [...waivable, ...proof.waivable],
    };
    if (last.limits.length <= LIMITS.members && countProven(last) > countProven(best)) best = last;
  }
  return best;
}

/** Raises each length's floor to what a remedy such as `n >= 2` asks. False if none rose. */
function raise(
  floors: Map<string, Floor>,
  failed: readonly (PointerProof & { kind: 'unproven' })[],
): boolean {
  let rose = false;
  for (const { remedy, certain = false } of failed) {
    if (!remedy?.relation.startsWith('>') || remedy.right.kind !== 'integer') continue;
    const name = formatExpr(remedy.left);
    const least = remedy.right.value + (remedy.relation === '>' ? 1n : 0n);
    const higher = least > (floors.get(name)?.least ?? 0n) && least <= FAR;
    if (!LENGTH_NAMES.has(name) || !higher) continue;
    floors.set(name, { least, certain });
    rose = true;
  }
  return rose;
}

/** A lower bound for each integer that has a length's name. */
function floorsOf({ params }: Export, floors: ReadonlyMap<string, Floor>): Condition[] {
  return params.flatMap(({ name, type: declared }): Condition[] => {
    const [type, least] = [integerTypeOf(declared), floors.get(name)?.least ?? 0n];
    if (!type || rangeOf(type).min === least || !LENGTH_NAMES.has(name)) return [];
    return [{ relation: '>=', left: leaf({ kind: 'input', name, type }), right: integer(least) }];
  });
}

function countProven({ pointers }: Proof): number {
  return [...pointers.values()].filter(({ kind }) => kind === 'proven').length;
}

function proveAsWritten(program: Program, exported: Export, thorough = false): Proof {
  const nothing = {
    pointers: new Map(),
    usual: new Map(),
    limits: [],
    waivable: [],
    verdicts: [],
    writes: new Set<string>(),
    slips: [],
  };
  try {
    const body = program.body(exported.name);
    if (!body) throw new Unprovable('its body was not found');
    if (pointersOf(exported).length === 0 && isHarmless(program, exported)) return nothing;
    const subject = subjectOf(program, exported, body, thorough);
    const summary = withFewestLimits(subject);
    const { limits, verdicts, writes, slips } = summary;
    const conditions = conditionsOf(subject.given, limits);
    const sides = conditions.flatMap(({ left, right }) => [left, right]);
    if (conditions.length > LIMITS.members || sides.some(isUnwieldy)) {
      throw new Unprovable('its arithmetic is too involved to check before a call');
    }
    const pointers = new Map(
      Array.from(summary.pointers, ([name, each]) => [
        name,
        withWorstCase(subject, name, each, summary, conditions.length > 0),
      ]),
    );
    const exact = [...pointers.values()].flatMap((each) =>
      each.kind === 'proven' && !each.worstCase ? each.elements : [],
    );
    const waivable = conditions.filter((each) => !isFar(subject, each, exact));
    const hazard = verdicts
      ? verdicts.find((each) => each.kind === 'hazard')?.obstacle
      : { reason: 'its arithmetic is not safe for all arguments' };
    const usual = [...pointers].flatMap(([name, each]) => {
      const isExact = each.kind === 'proven' && !each.worstCase;
      const size = isExact ? each.elements : usualSize(uncounted(subject), name, summary.accesses);
      return size ? [[name, size] as const] : [];
    });
    return {
      pointers,
      usual: new Map(usual),
      limits: conditions,
      waivable,
      verdicts: verdicts ?? [],
      writes,
      slips,
      hazard,
    };
  } catch (error) {
    if (!(error instanceof Unprovable)) throw error;
    const hazard = { reason: error.message, span: error.span };
    const proof = { kind: 'unproven', ...hazard } as const;
    const pointers = new Map(pointersOf(exported).map(({ name }) => [name, proof]));
    return {
      ...nothing,
      pointers,
      hazard: isHarmless(program, exported) ? undefined : hazard,
      abandoned: true,
    };
  }
}

function isHarmless(program: Program, { name }: Export): boolean {
  const { risky, recursive } = reachOf(program, name);
  return !risky && recursive.size === 0;
}

function uncounted(subject: Subject): Subject {
  return { ...subject, given: { ...subject.given, effort: { left: Infinity } } };
}

/** The limits that an operand asks for, beyond those that the loops and the indexes do. */
function costlyLimits({ given }: Subject, limits: readonly Limit[]): Limit[] {
  const firm = limits.filter(({ site }) => !site);
  return limits.filter((limit) => limit.site && !implies(given, firm, limit));
}

/** A hash may be meant to wrap around, so a limit is only kept if some size is the better for it. */
function withFewestLimits(subject: Subject): Summary {
  let best = summarise(subject, []);
  const doubted: Term[] = [];
  const sites = [...new Set(costlyLimits(subject, best.limits).flatMap(({ site }) => site ?? []))];
  for (const site of sites.slice(0, SECOND_LOOKS)) {
    if (subject.given.effort.left < (LIMITS.proofSteps * 2) / 3) break;
    const other = summarise(subject, [...doubted, site]);
    if (describe(other) !== describe(best)) continue;
    doubted.push(site);
    best = other;
  }
  return best;
}

function describe({ pointers }: Summary): string {
  return Array.from(pointers.values(), (each) =>
    each.kind === 'proven' ? `${formatExpr(each.elements)} ${each.filled}` : each.data,
  ).join();
}
