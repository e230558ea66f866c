// Writes into an export what its body shows of the independence of its elements.
import { treatsLanesAlike } from '../analysis/independence/elementwise';
import { clobberedInputs } from '../analysis/independence/in-place';
import { objectionToSplit, type Cuts } from '../analysis/independence/split';
import type { Program } from '../body/program';
import { Unprovable } from '../body/syntax';
import { quote, type Problem, type Span } from '../model/diagnostic';
import { leaf } from '../model/expression';
import type { Export, Param, Reference } from '../model/module';
import { formatType } from '../model/types';
import { conditionsOf } from '../plan/contract';
import { LEAST_CHUNK, planParallel } from '../plan/parallel';
import { findShortfall, follows } from '../plan/rules/proven';
import type { Bindable } from '../plan/rules/support';

/** The export, with the inputs that each out cannot be written over. */
export function withClobbers(program: Program, exported: Export): Export {
  // A `restrict` array is never let overlap a written one.
  const elementOf = ({ type }: Param): string | undefined =>
    type.kind === 'pointer' && !type.restrict ? formatType(type.to) : undefined;
  const inputs = exported.params.filter((param) => !param.out && elementOf(param));
  const candidates = new Map(
    exported.params.flatMap((param) => {
      const alike = param.out ? inputs.filter((each) => elementOf(each) === elementOf(param)) : [];
      return alike.length > 0 ? [[param.name, alike.map(({ name }) => name)] as const] : [];
    }),
  );
  if (candidates.size === 0) return exported;
  const clobbered = clobberedInputs(program, exported.name, candidates);
  const params = exported.params.map((param) => {
    const clobbers = clobbered.get(param.name);
    return param.out && clobbers?.length ? { ...param, out: { ...param.out, clobbers } } : param;
  });
  return { ...exported, params };
}

/** Whether the order of the export's elements is of no account, in arrays that are laid out alike. */
export function isElementwise(program: Program, exported: Bindable): boolean {
  const { name, params, returns } = exported;
  const writes = params.some(({ kind, type }) => kind === 'pointer' && type.mutable);
  if (returns || !writes || params.some(({ shape }) => shape)) return false;
  if (!treatsLanesAlike(program, name)) return false;
  const split = { ...exported, parallel: {} };
  const length = planParallel(split).plan?.length;
  if (length === undefined) return false;
  // Which elements a dropped tail leaves out would depend on their order.
  const all = leaf<Reference>({ kind: 'input', name: length, type: 'i64' });
  const reachesEnd = ({ kind, size: { proven } = {} }: Bindable['params'][number]): boolean =>
    kind === 'scalar' ||
    (!!proven && follows(proven, length) && !findShortfall(proven, all, conditionsOf(exported)));
  return params.every(reachesEnd) && !doubtOfParallel(program, split, '', { wholeMasks: true });
}

/** Why an export's `@parallel` is not borne out by its body, if it is not. `text` is the file's. */
export function doubtOfParallel(
  program: Program,
  exported: Bindable,
  text: string,
  { wholeMasks }: Pick<Cuts, 'wholeMasks'> = {},
): (Problem & { readonly span?: Span }) | undefined {
  const { plan } = planParallel(exported);
  const [grain] = plan?.multiples ?? [];
  if (!plan || grain?.kind !== 'integer') return undefined;
  const { length, reduction } = plan;
  const cuts: Cuts = { length, grain: grain.value, least: LEAST_CHUNK, reduction, wholeMasks };
  const doubt = (reason: string, span?: Span): Problem & { span?: Span } => ({
    message: `${quote(exported.name)} is \`@parallel\`, but will run on one thread: ${reason}`,
    hint: 'remove `@parallel`; or, if chunks do give the same result, add `// @unchecked`',
    span,
  });
  try {
    const objection = objectionToSplit(program, exported.name, cuts);
    if (!objection) return undefined;
    const { span, why } = objection;
    return doubt(`${quote(text.slice(span.start, span.end).replace(/\s+/g, ' '))} ${why}`, span);
  } catch (error) {
    if (error instanceof Unprovable) return doubt(error.message, error.span);
    throw error;
  }
}
