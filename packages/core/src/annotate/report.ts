import { quote } from '../model/diagnostic';
import { formatExpr } from '../model/module';
import { isIntegerType } from '../model/types';
import type { CallPlan } from '../plan/plan';
import type { Bindable } from '../plan/rules/support';

/** An export's wrapper, in a language whose arrays have shapes. */
export interface Call {
  /** `transpose(src[rows, cols]) -> dst[cols, rows]` */
  readonly signature: string;
  /** How many of its parameters are integers, and how many are arrays that it writes. */
  readonly integers: number;
  readonly buffers: number;
}

export interface ExportReport {
  /** Its name, and its architecture if it has a `#[cfg]`. */
  readonly name: string;
  readonly before: Call;
  readonly after: Call;
  readonly annotated: boolean;
  /** Sentences on what was left to the author. */
  readonly notes: readonly string[];
}

export function callOf({ params }: Bindable, { allocating }: CallPlan): Call {
  const shown = (name: string): string => {
    const shape = params.find((each) => each.name === name)?.shape ?? [];
    return shape.length > 0 ? `${name}[${shape.map(formatExpr).join(', ')}]` : name;
  };
  const results = allocating.results.map((each) =>
    each.kind === 'array' ? shown(each.name) : each.type,
  );
  const returns = results.length > 1 ? `(${results.join(', ')})` : results[0];
  const taken = allocating.params;
  return {
    signature: `${allocating.name}(${taken.map(({ name }) => shown(name)).join(', ')})${returns ? ` -> ${returns}` : ''}`,
    integers: taken.filter((each) => each.kind === 'scalar' && isIntegerType(each.type)).length,
    buffers: taken.filter((each) => each.kind === 'array' && each.access === 'write').length,
  };
}

export const NOTES = {
  partlyWritten: (array: string) =>
    `${quote(array)} stays a parameter: not every element is shown to be written.`,
  unread: (why: string) => `Not all of it could be read: ${why}.`,
  gradient: 'It is left alone: a forward and its `@backward` would no longer match.',
  architectures: 'Its helpers differ by architecture, and so would its annotations.',
  refused: 'More was left out, as it would bring a new warning or error.',
};

/** Each signature before and after, for the exports of which there is something to say. */
export function formatReports(reports: readonly ExportReport[]): string[] {
  return reports.flatMap(({ name, before, after, annotated, notes }) => {
    if (!annotated && notes.length === 0) return [];
    const calls = annotated ? [`before: ${before.signature}`, `after:  ${after.signature}`] : [];
    return [name, ...[...calls, ...notes].map((line) => `  ${line}`)].join('\n');
  });
}

export function formatTotals(reports: readonly ExportReport[]): string {
  const change = (what: 'integers' | 'buffers'): string => {
    const [before, after] = (['before', 'after'] as const).map((when) =>
      reports.reduce((sum, each) => sum + each[when][what], 0),
    );
    return `${what} ${before} -> ${after}`;
  };
  return `Passed by hand: ${change('integers')}, ${change('buffers')}.`;
}
