import type { WhyUnproven } from '../model/build';
import { quote, type Finding } from '../model/diagnostic';
import { formatExpr } from '../model/module';
import type { ArrayTerms, ExportPlan } from '../plan/plan';
import type { Failed, FaultKind, Outcome } from './outcome';

export interface Verified {
  readonly name: string;
  /** Undefined for an export that is not bound. */
  readonly plan?: ExportPlan;
  readonly outcome: Outcome;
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
  const rows = results.flatMap(({ name, plan, outcome }) => {
    const arrays = plan?.kind === 'call' ? plan.contract.arrays : [];
    const cells = arrays.map(({ name: array, size, origin }) => [
      array,
      size ? formatExpr(size) : '?',
      origin,
    ]);
    return (cells.length > 0 ? cells : [['', '', '']]).map((own, index) =>
      index === 0 ? [name, ...own, describeOutcome(outcome)] : ['', ...own, ''],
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

  const notes = results.flatMap(({ name, plan }) =>
    (plan?.kind === 'call' ? plan.contract.arrays : []).flatMap((array) => {
      const reason = why?.(name, array.name)?.reason;
      return reason ? [`${quote(array.name)} in ${quote(name)} has no proof: ${reason}`] : [];
    }),
  );
  const count = (kind: Outcome['kind']): number =>
    results.filter(({ outcome }) => outcome.kind === kind).length;
  const summary = `${module}: ${count('passed')} passed, ${count('failed')} failed, ${count('unchecked')} not checked`;
  return [[summary], lines, notes]
    .flatMap((part) => (part.length > 0 ? part.join('\n') : []))
    .join('\n\n');
}

/** An error for each export that failed; with `strict`, for each that was not checked too. */
export function findingsOf(
  results: readonly Verified[],
  { strict = false, timeLimit = 0 },
): Finding[] {
  return results.flatMap(({ name, plan, outcome }): Finding[] => {
    const common = { severity: 'error', export: name } as const;
    if (outcome.kind === 'unchecked' && strict) {
      return [{ ...common, message: `${quote(name)} was not checked: ${outcome.reason}` }];
    }
    if (outcome.kind !== 'failed') return [];
    const bools = plan?.signature.params.filter(
      ({ type }) => type.kind === 'primitive' && type.name === 'bool',
    );
    const values = [...outcome.trial.scalars].map(
      ([scalar, value]) =>
        `${scalar} = ${String(bools?.some((each) => each.name === scalar) ? value !== 0n : value)}`,
    );
    const call = values.length > 0 ? ` when ${values.join(', ')}` : '';
    const { message, hint, param } = describeFailure(outcome, timeLimit);
    return [{ ...common, param, message: `${quote(name)} ${message}${call}`, hint }];
  });
}

function describeOutcome(outcome: Outcome): string {
  switch (outcome.kind) {
    case 'passed':
      return `passed (${outcome.calls} ${outcome.calls === 1 ? 'call' : 'calls'})`;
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
      hint: 'look for endless recursion, or for a `let` in a long loop that is not optimised',
    },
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
