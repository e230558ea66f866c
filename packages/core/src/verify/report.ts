import type { WhyUnproven } from '../model/build';
import { quote, type Finding } from '../model/diagnostic';
import { formatCondition, formatExpr } from '../model/module';
import type { ArrayTerms, CallPlan, ExportPlan } from '../plan/plan';
import type { Disagreement, GradientOutcome } from './gradients';
import type { Failed, FaultKind, Outcome } from './outcome';
import type { Trial } from './sweep';

export interface Verified {
  readonly name: string;
  /** Undefined for an export that is not bound. */
  readonly plan?: ExportPlan;
  readonly outcome: Outcome;
  /** Of an export that has a `@backward`: what finite differences say of that. */
  readonly gradient?: GradientOutcome;
}

const HEADINGS = ['Export', 'Array', 'Elements', 'Origin', 'Result'];
/** A longer size runs over its column, rather than push every other row's out. */
const WIDEST = 44;

/** A line that sums the module up, and a table of each array's size and each export's result. */
export function formatReport(
  module: string,
  results: readonly Verified[],
  why?: WhyUnproven,
): string {
  const wrong = new Set(
    results.flatMap((each) => (each.gradient?.kind === 'failed' ? backwardOf(each) : [])),
  );
  const rows = results.flatMap(({ name, plan, outcome }) => {
    const result = wrong.has(name) ? 'FAILED' : describeOutcome(outcome);
    const arrays = plan?.kind === 'call' ? plan.contract.arrays : [];
    const cells = arrays.map((array) => [
      array.name,
      array.size ? formatExpr(array.size) : '?',
      originOf(array, plan?.kind === 'call' && plan.twin !== undefined),
    ]);
    return (cells.length > 0 ? cells : [['', '', '']]).map((own, index) =>
      index === 0 ? [name, ...own, result] : ['', ...own, ''],
    );
  });
  const table = [HEADINGS, ...rows];
  const widths = HEADINGS.map((_, column) =>
    table.reduce((widest, row) => Math.min(WIDEST, Math.max(widest, row[column]?.length ?? 0)), 0),
  );
  const lines = table.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join('  ')
      .trimEnd(),
  );

  const notes = [
    ...results.flatMap(({ plan }) => (plan?.kind === 'call' ? notesOn(plan, why) : [])),
    ...results.flatMap(noteOnGradient),
  ];
  const count = (kind: Outcome['kind']): number =>
    results.filter(({ name, outcome }) => (wrong.has(name) ? 'failed' : outcome.kind) === kind)
      .length;
  const summary = `${module}: ${count('passed')} passed, ${count('failed')} failed, ${count('unchecked')} not checked`;
  return [[summary], lines, notes]
    .flatMap((part) => (part.length > 0 ? part.join('\n') : []))
    .join('\n\n');
}

function backwardOf({ plan }: Verified): string {
  return (plan?.kind === 'call' && plan.backward) || '';
}

function noteOnGradient(forward: Verified): string[] {
  const { name, gradient } = forward;
  const backward = quote(backwardOf(forward));
  if (gradient?.kind === 'unchecked') {
    return [`${backward} was not checked as the gradient of ${quote(name)}: ${gradient.reason}`];
  }
  if (gradient?.kind !== 'passed') return [];
  const count = `${gradient.derivatives} derivatives`;
  return [`${backward} agrees with finite differences of ${quote(name)} (${count})`];
}

function originOf({ origin, proven, worstCase }: ArrayTerms, hasTwin: boolean): string {
  if (!hasTwin) return origin;
  const state = proven ? (worstCase ? 'proven, else guarded' : 'proven') : 'guarded';
  return origin === 'declared' ? `declared, ${state}` : state;
}

const UNKNOWN = {
  data: 'its index depends on what an array holds',
  declared: 'its size is declared unknown',
  other: 'no size was proven',
};

const WORST_CASES = {
  path: 'a call may not get to its last element',
  data: 'how much of it is used depends on what an array holds',
};

/** Why each array or call that has no proof has none. Only the source can say all of it. */
function notesOn({ name, twin, contract }: CallPlan, why: WhyUnproven | undefined): string[] {
  const ofArrays = contract.arrays.flatMap((array) => {
    const subject = `${quote(array.name)} in ${quote(name)}`;
    if (twin && array.worstCase && array.need) {
      return `${subject} is guarded where it is shorter than ${formatExpr(array.need)}: ${WORST_CASES[array.worstCase]}`;
    }
    const reason = why?.(name, array.name)?.reason;
    if (!twin) return reason ? `${subject} has no proof: ${reason}` : [];
    return array.proven
      ? []
      : `${subject} is guarded: ${reason ?? UNKNOWN[array.unknown ?? 'other']}`;
  });
  if (!twin) return ofArrays;
  const proven = contract.arrays.every((array) => array.proven);
  const hazard = why?.(name, '')?.reason ?? (twin.always && proven && 'it divides or recurses');
  const limits = twin.always ? [] : (contract.limits ?? []).map(formatCondition);
  return [
    ...ofArrays,
    ...(hazard && !ofArrays.some((note) => note.endsWith(hazard))
      ? [`${quote(name)} is guarded: ${hazard}`]
      : []),
    ...(limits.length > 0 ? [`${quote(name)} is guarded unless ${limits.join(' and ')}`] : []),
  ];
}

/** An error for each export that failed; with `strict`, for each that was not checked too. */
export function findingsOf(
  results: readonly Verified[],
  { strict = false, timeLimit = 0 },
): Finding[] {
  return results.flatMap((verified): Finding[] => {
    const { name, plan, outcome, gradient } = verified;
    if (gradient?.kind === 'failed') return [describeDisagreement(verified, gradient)];
    const common = { severity: 'error', see: 'checking.md#results', export: name } as const;
    if (outcome.kind === 'unchecked' && strict) {
      return [{ ...common, message: `${quote(name)} was not checked: ${outcome.reason}` }];
    }
    if (outcome.kind !== 'failed') return [];
    const call = describeCall(plan, outcome.trial);
    const { message, hint, param } = describeFailure(outcome, timeLimit);
    return [{ ...common, param, message: `${quote(name)} ${message}${call}`, hint }];
  });
}

function describeCall(plan: ExportPlan | undefined, { scalars }: Trial): string {
  const bools = plan?.signature.params.filter(
    ({ type }) => type.kind === 'primitive' && type.name === 'bool',
  );
  const values = [...scalars].map(
    ([scalar, value]) =>
      `${scalar} = ${String(bools?.some((each) => each.name === scalar) ? value !== 0n : value)}`,
  );
  return values.length > 0 ? ` when ${values.join(', ')}` : '';
}

function describeDisagreement(
  forward: Verified,
  { trial, input, index, given, measured }: Disagreement,
): Finding {
  const backward = backwardOf(forward);
  const element = quote(index === undefined ? input : `${input}[${index}]`);
  const [says, truth] = [given, measured].map((each) => Number(each.toPrecision(5)));
  return {
    severity: 'error',
    message: `${quote(backward)} gives ${says} as the gradient of ${element}, but finite differences of ${quote(forward.name)} give ${truth}${describeCall(forward.plan, trial)}`,
    hint: 'mend the backward; if it is meant to differ, pass `--no-gradients`, or set the option `gradients` to false',
    see: 'checking.md#gradients',
    export: backward,
    param: `grad_${input}`,
  };
}

function describeOutcome(outcome: Outcome): string {
  switch (outcome.kind) {
    case 'passed': {
      const { calls, stopped } = outcome;
      const guards = stopped === undefined ? '' : `, ${stopped} stopped by a guard`;
      return `passed (${calls} ${calls === 1 ? 'call' : 'calls'}${guards})`;
    }
    case 'failed':
      return 'FAILED';
    case 'unchecked':
      return `not checked: ${outcome.reason}`;
  }
}

const RULE_OUT = 'mend the kernel, or rule such calls out with `// @require`';

function describeFailure(
  { fault, array, length, wrote }: Failed,
  seconds: number,
): Pick<Finding, 'message' | 'hint' | 'param'> {
  const [param, name] = [array?.name, quote(array?.name ?? '')];
  const verb = wrote ? 'writes' : 'reads';
  const descriptions: Record<FaultKind, Pick<Finding, 'message' | 'hint' | 'param'>> = {
    past: {
      param,
      message: `${verb} past ${name}`,
      hint: array && adviseOnSize(array, length ?? 0n),
    },
    before: { param, message: `${verb} before the start of ${name}`, hint: RULE_OUT },
    input: {
      param,
      message: `writes to ${name}, which is not \`*mut\``,
      hint: 'declare it `*mut`',
    },
    unwritten: {
      param,
      message: `leaves old memory in ${name}`,
      hint: 'the metadata says that it is `filled`, so it is not zeroed: compile it again',
    },
    time: {
      message: `does not finish in ${seconds} s`,
      hint: `${RULE_OUT}, or raise the time limit`,
    },
    division: { message: 'divides by zero', hint: RULE_OUT },
    instruction: {
      message: 'uses an instruction that this CPU lacks',
      hint: 'compile for a lower CPU level',
    },
    stack: {
      message: 'runs out of stack',
      hint: 'look for endless recursion',
    },
    recursion: { message: 'recurses until a guard stops it', hint: RULE_OUT },
    crash: { message: 'crashes', hint: 'look for an index that is far off' },
  };
  return descriptions[fault];
}

function adviseOnSize({ name, role, elements }: ArrayTerms, length: bigint): string {
  const formula = elements && elements.kind !== 'integer' ? ` (${formatExpr(elements)})` : '';
  const has = `${quote(name)} had ${length} ${length === 1n ? 'element' : 'elements'}${formula}`;
  const mend =
    role === 'out' || role === 'filled'
      ? 'raise its cap'
      : `declare its real size with \`// @size ${name}: <elements>\``;
  return `${has}: mend the kernel, ${mend}, or rule such calls out with \`// @require\``;
}
