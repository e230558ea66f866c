import { integer, leaf } from '../model/expression';
import { LIMITS } from '../model/limits';
import { formatExpr, type Condition, type Export } from '../model/module';
import { LENGTH_NAMES } from '../model/names';
import { integerTypeOf, rangeOf } from '../model/types';
import { Unprovable, type Term } from '../body/syntax';
import { conditionsOf, implies } from './conditions';
import { pointersOf, subjectOf, type Subject } from '../analysis/subject';
import { isUnwieldy, walkOnce, type Outcome, type Verdict } from './verdicts';
import type { Program } from '../body/program';

export interface Proof {
  /** One for each pointer parameter. */
  readonly verdicts: ReadonlyMap<string, Verdict>;
  /** The verdicts hold for calls that meet these, and the export's requirements. */
  readonly limits: readonly Condition[];
}

/** How many operands are tried without their limits. Each costs another walk. */
const SECOND_LOOKS = 8;

/** How often the floors are raised, as each raise may bare an access that needs a higher one. */
const RAISES = 3;

/** A floor above this would refuse every call. */
const HIGHEST = 10n ** 9n;

/**
 * `dst[n + i]` is only in range if `n` is not negative, and `x[n - 2]` if it is at least 2. Nobody
 * thinks to say so of a length, so such floors are tried as limits: first 0, then what is asked for.
 */
export function proveExport(program: Program, exported: Export): Proof {
  let best = proveAsWritten(program, exported);
  let last = best;
  const least = new Map<string, bigint>();
  for (let round = 0; round <= RAISES; round++) {
    const remedies = [...last.verdicts.values()].flatMap((each) =>
      each.kind === 'unproven' ? (each.remedy ?? []) : [],
    );
    if (round > 0 ? !raise(least, remedies) : remedies.length === 0) break;
    const floors = floorsOf(exported, least);
    if (floors.length === 0) continue;
    const requires = [...exported.requires, ...floors];
    const { verdicts, limits } = proveAsWritten(program, { ...exported, requires });
    last = { verdicts, limits: [...floors, ...limits] };
    if (last.limits.length <= LIMITS.members && countProven(last) > countProven(best)) best = last;
  }
  return best;
}

/** Raises each length's floor to what a remedy such as `n >= 2` asks. False if none rose. */
function raise(least: Map<string, bigint>, remedies: readonly Condition[]): boolean {
  let rose = false;
  for (const { left, relation, right } of remedies) {
    if (left.kind !== 'leaf' || !relation.startsWith('>') || right.kind !== 'integer') continue;
    const name = formatExpr(left);
    const floor = right.value + (relation === '>' ? 1n : 0n);
    if (!LENGTH_NAMES.has(name) || floor <= (least.get(name) ?? 0n) || floor > HIGHEST) continue;
    least.set(name, floor);
    rose = true;
  }
  return rose;
}

/** A lower bound for each integer that has a length's name. */
function floorsOf({ params }: Export, floors: ReadonlyMap<string, bigint>): Condition[] {
  return params.flatMap(({ name, type: declared }): Condition[] => {
    const [type, least] = [integerTypeOf(declared), floors.get(name) ?? 0n];
    if (!type || rangeOf(type).min === least || !LENGTH_NAMES.has(name)) return [];
    return [{ relation: '>=', left: leaf({ kind: 'input', name, type }), right: integer(least) }];
  });
}

function countProven({ verdicts }: Proof): number {
  return [...verdicts.values()].filter(({ kind }) => kind === 'proven').length;
}

function proveAsWritten(program: Program, exported: Export): Proof {
  if (pointersOf(exported).length === 0) return { verdicts: new Map(), limits: [] };
  try {
    const body = program.body(exported.name);
    if (!body) throw new Unprovable('its body was not found');
    if (body.obscure) throw body.obscure;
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
