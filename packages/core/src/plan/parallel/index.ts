import { quote, type Finding } from '../../model/diagnostic';
import { gcd, integer, leaf, negate, operate, type Comparison } from '../../model/expression';
import {
  formatCondition,
  formatExpr,
  hasTwin,
  withoutGuard,
  type Condition,
  type Export,
  type Expr,
} from '../../model/module';
import { chunkRule, chunkRuleOfLimit, type ChunkRule } from './chunk-lengths';
import { planForm } from '../forms/form';
import { rulingOf, type Ruling } from '../rules/ruling';
import { waivesProof } from '../rules/guards';
import { collapsedLength } from '../rules/input-sizes';
import type { Abilities } from '../forms/variant';
import { aliasesOf } from '../rules/aliases';
import type { ParallelPlan } from '../plan';
import type { Operand, Value } from '../steps';
import type { Bindable } from '../rules/support';

/** Waking a thread takes as long as a light kernel does on far more elements than this. */
export const LEAST_CHUNK = 32_768n;

/**
 * Chunks start at multiples of this, so that two threads seldom share a cache line, and so that a
 * loop with a scalar tail sends each element the same way as a plain call does.
 */
const ALIGNMENT = 64n;

interface Objection {
  readonly why: string;
  readonly hint?: string;
  readonly param?: string;
}

export interface ParallelPlanning {
  readonly plan?: ParallelPlan;
  readonly findings: Finding[];
  /** Why no call is split, where the body's own order is not the reason. */
  readonly whyWhole?: string;
}

/** How an export that is marked `@parallel` is split, or why it cannot be. */
export function planParallel(exported: Bindable, features: Abilities = []): ParallelPlanning {
  const { parallel, kernel, requires } = exported;
  if (!parallel) return { findings: [] };
  // All arrays are cut alike, so each must be as long as the others, whatever a guard would allow.
  const even = rulingOf(withoutGuard(exported));
  // With a twin, the form takes every call that the plain one does, and sends the same ones there.
  const ruling = hasTwin(exported) ? rulingOf(exported) : { ...even, exported };
  const [length, other] = ruling.collapses.keys();
  if (length === undefined || other !== undefined) {
    const why = length
      ? `its arrays have lengths of their own, ${quote(length)} and ${quote(other ?? '')}`
      : 'none of its parameters is the length of an array';
    return { findings: [cannotSplit(exported, { why })] };
  }

  const objections = [
    ...objectToSizes(even, length),
    ...objectToReduction(exported),
    ...requires
      .filter((each) => !chunkRule(each, length))
      .map((condition) => ({
        why: `a chunk might not keep ${quote(formatCondition(condition))}`,
        hint: `chunks can keep a bound on \`${length}\`, and \`${length} % <expr> == 0\``,
      })),
  ];
  if (objections.length > 0) {
    return { findings: objections.map((objection) => cannotSplit(exported, objection)) };
  }

  const limits = (exported.limits ?? []).map((limit) => ({
    limit,
    rule: chunkRuleOfLimit(limit, length, LEAST_CHUNK),
  }));
  const rules = [
    ...requires.map((each) => chunkRule(each, length)),
    ...limits.map(({ rule }) => rule),
  ].filter((rule) => rule !== undefined);
  const onLength = limits.filter(({ rule }) => rule && rule.kind !== 'apart');
  const unsplit = [
    ...unevenArrays(ruling, length),
    ...(waivesProof(exported) ? onLength.map(({ limit }) => negate(limit)) : []),
  ];
  const whyWhole = obstacleOf(exported, limits.find(({ rule }) => !rule)?.limit);
  const plan: ParallelPlan = {
    form: planForm(ruling, 'parallel', features),
    length,
    multiples: multiplesOf(rules, [kernel?.step ?? 1, parallel.multiple ?? 1].map(BigInt)),
    least: wholeIf(unsplit, leastOf(rules), length),
    aliases: aliasesOf(exported),
    ...((parallel.whole === true || whyWhole !== undefined) && { whole: true }),
    reduction: parallel.reduction,
  };
  return { plan, findings: [], whyWhole };
}

/** What keeps every call in one piece. `unkept` is a limit that a chunk might break. */
function obstacleOf(exported: Bindable, unkept: Condition | undefined): string | undefined {
  if (hasTwin(exported) && exported.guard?.calls === 'all') {
    const open = exported.params.find(({ kind, size }) => kind === 'pointer' && !size?.proven);
    return open && `no size is proven for ${quote(open.name)}`;
  }
  return unkept && `a chunk might not keep the precondition ${quote(formatCondition(unkept))}`;
}

/** For each array that the form lets be of another length than the rest, the test of whether it is. */
function unevenArrays({ sizes }: Ruling, length: string): Comparison<Operand>[] {
  const right = leaf<Operand>({ kind: 'local', name: length });
  return [...sizes]
    .filter(([, size]) => size.kind !== 'match' || size.least)
    .map(([array]) => ({ relation: '!=', left: leaf({ kind: 'length', array }), right }));
}

/** A least chunk that leaves room for no other, if any of the conditions holds. */
function wholeIf(conditions: readonly Comparison<Operand>[], least: Value, length: string): Value {
  if (conditions.length === 0) return least;
  const then = leaf<Operand>({ kind: 'local', name: length });
  const right = conditions.reduceRight<Value>(
    (otherwise, condition) => ({ kind: 'conditional', condition, then, otherwise }),
    integer(0n),
  );
  return { kind: 'binary', operator: 'max', left: least, right };
}

/** For an export that gets no checked wrapper at all. */
export function refuseParallel(exported: Export): Finding[] {
  return exported.parallel ? [cannotSplit(exported, { why: 'it gets no checked wrapper' })] : [];
}

function cannotSplit({ name }: Pick<Export, 'name'>, { why, hint, param }: Objection): Finding {
  const message = `${quote(name)} cannot be \`@parallel\`: ${why}`;
  return {
    severity: 'error',
    message,
    hint: hint ?? 'remove `@parallel`',
    see: 'threads.md#what-the-declaration-needs',
    export: name,
    param,
  };
}

/** Every array is cut at the same places, so each must have one element for each of the length's. */
function objectToSizes({ exported, collapses, sizes, outs }: Ruling, length: string): Objection[] {
  const reduction = exported.parallel?.reduction;
  const seeded = reduction === 'min' || reduction === 'max';
  const sized = (param: string, size: Expr): Objection => ({
    why: `${quote(param)} needs ${quote(formatExpr(size))} elements, not just ${quote(length)}`,
    param,
  });
  const inputs = [...sizes].flatMap(([param, size]): Objection[] => {
    if (size.kind === 'unknown') return [{ why: `the size of ${quote(param)} is unknown`, param }];
    const needs = size.kind === 'minimum' ? size.elements : size.need;
    // A least or greatest value starts from the first elements, which every chunk has.
    if (seeded && size.kind === 'match' && needs && fitsChunk(needs, length)) return [];
    return needs ? [sized(param, needs)] : [];
  });
  const outputs = outs.flatMap(({ name: param, cap, count, need }): Objection[] => {
    if (count) return [{ why: `${quote(param)} has a count, so chunks would leave gaps`, param }];
    const needs = collapsedLength(cap, collapses) ? need : cap;
    return needs ? [sized(param, needs)] : [];
  });
  return [...inputs, ...outputs];
}

/** Whether a need is the length but for a floor that any chunk meets, as `max(n, 8)` is. */
function fitsChunk(need: Expr, length: string): boolean {
  if (need.kind === 'integer') return need.value <= LEAST_CHUNK;
  if (need.kind === 'conditional') {
    return fitsChunk(need.then, length) && fitsChunk(need.otherwise, length);
  }
  if (need.kind === 'binary' && need.operator === 'max') {
    return fitsChunk(need.left, length) && fitsChunk(need.right, length);
  }
  return formatExpr(need) === length;
}

function objectToReduction({ returns, parallel }: Bindable): Objection[] {
  const reduction = parallel?.reduction;
  if (!returns) {
    const why = `it returns nothing to take the ${reduction ?? ''} of`;
    return reduction ? [{ why, hint: 'write `@parallel` alone' }] : [];
  }
  if (returns === 'bool' && reduction !== 'min' && reduction !== 'max') {
    const hint = 'write `@parallel min` for "all chunks", or `@parallel max` for "any chunk"';
    return [{ why: "its chunks' `bool` results cannot be added up", hint }];
  }
  const hint = 'write `@parallel sum`, `@parallel min` or `@parallel max`';
  return reduction ? [] : [{ why: "nothing says how to combine its chunks' results", hint }];
}

function multiplesOf(rules: readonly ChunkRule[], steps: readonly bigint[]): Expr[] {
  const wanted = rules.flatMap((rule) => (rule.kind === 'multiple' ? [rule.of] : []));
  const numbers = wanted.flatMap((each) => (each.kind === 'integer' ? [each.value] : []));
  const common = [...steps, ...numbers].reduce((a, b) => (a / gcd(a, b)) * b, ALIGNMENT);
  const variable = wanted.filter(({ kind }) => kind !== 'integer');
  return [integer(common < 0n ? -common : common), ...variable];
}

function leastOf(rules: readonly ChunkRule[]): Expr {
  return rules.reduce<Expr>((left, rule) => {
    if (rule.kind !== 'least') return left;
    const right = rule.elements;
    return left.kind === 'integer' && right.kind === 'integer'
      ? integer(operate('max', left.value, right.value))
      : { kind: 'binary', operator: 'max', left, right };
  }, integer(LEAST_CHUNK));
}
