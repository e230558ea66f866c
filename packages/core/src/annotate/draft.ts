// A text as it reads for one architecture, and what is held against each of its exports.
import { programOf, type Program } from '../body/program';
import { ownPart, type TextFile } from '../model/diagnostic';
import { planWithStacks } from '../plan';
import type { CallPlan } from '../plan/plan';
import { layOut } from '../plan/rules/layout';
import { supportOf, type Bindable } from '../plan/rules/support';
import { readAndProve } from '../pipeline';
import type { SourceOptions, SourceReading } from '../source/read-source';
import type { FunctionSyntax } from '../source/syntax';

export interface Drafted {
  readonly syntax: FunctionSyntax;
  readonly program: Program;
  /** Both are absent if it gets no checked wrapper. */
  readonly exported?: Bindable;
  readonly plan?: CallPlan;
  /** The arrays that have a `@size` of their own, which an out cannot. */
  readonly sized: readonly string[];
  /** One for each warning and error, by what it is about. */
  readonly complaints: readonly string[];
}

export interface Draft {
  readonly reading: SourceReading;
  /** By name, and by architecture for one that has a `#[cfg]`. */
  readonly exports: ReadonlyMap<string, Drafted>;
}

export function draftOf(file: TextFile, options: SourceOptions): Draft {
  const reading = readAndProve(file, options);
  const { module, declarations, diagnostics, whyUnproven } = reading;
  const [program, layouts] = [programOf(reading), layOut(module.structs)];
  const functions = declarations
    .filter((each) => each.kind === 'function')
    .filter((each) => each.exported);

  const complaints = new Map<string | undefined, string[]>();
  const complain = (name: string | undefined, what: string): void => {
    complaints.set(name, [...(complaints.get(name) ?? []), what]);
  };
  const own = ownPart(file).start;
  const lineEnds = Array.from(file.text.matchAll(/\n|$/g), ({ index }) => index).filter(
    (end) => end >= own,
  );
  for (const { severity, excerpt, file: name } of diagnostics) {
    const start = (name === file.name ? lineEnds[(excerpt?.line ?? 0) - 2] : undefined) ?? 0;
    complain(functions.find(({ body }) => body.end > start)?.name.text, severity);
  }
  // The module of a file that has errors is not fit to be planned.
  const broken = diagnostics.some(({ severity }) => severity === 'error');
  const planned = broken ? undefined : planWithStacks(module, whyUnproven);
  for (const each of planned?.findings ?? [])
    complain(each.export, `${each.severity} ${each.param ?? ''}`);

  const plans = new Map(planned?.exports.map((each) => [each.name, each]));
  const models = new Map(module.exports.map((each) => [each.name, each]));
  const written = new Map(reading.document.exports.map(({ name, args }) => [name, args]));
  const exports = functions.map((syntax): [string, Drafted] => {
    const name = syntax.name.text;
    const [model, plan] = [models.get(name), plans.get(name)];
    const support = model && plan && supportOf(model, layouts);
    const bound = support?.kind === 'full' &&
      plan?.kind === 'call' && { exported: support.bindable, plan };
    const sized = written.get(name)?.flatMap((each) => (each.size ? each.name : [])) ?? [];
    const key = syntax.cfg ? `${name} (${syntax.cfg.text})` : name;
    return [key, { syntax, program, ...bound, sized, complaints: complaints.get(name) ?? [] }];
  });
  return { reading, exports: new Map(exports) };
}

/** Whether there is a warning or an error that there was not before. */
export function isWorse(after: Drafted | undefined, before: Drafted): boolean {
  const count = ({ complaints }: Drafted, what: string): number =>
    complaints.filter((each) => each === what).length;
  return !after || after.complaints.some((what) => count(after, what) > count(before, what));
}
