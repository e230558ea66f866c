// Writes into an export what its body shows of the independence of its elements.
import { treatsLanesAlike } from '../analysis/independence/elementwise';
import { clobberedInputs } from '../analysis/independence/in-place';
import { splitOf, type Cuts } from '../analysis/independence/split';
import type { Program } from '../body/program';
import { Unprovable } from '../body/syntax';
import { quote, type Finding, type Span } from '../model/diagnostic';
import { leaf } from '../model/expression';
import type { Export, Param, Reference } from '../model/module';
import { formatType } from '../model/types';
import { demandsOf } from '../plan/contract';
import { LEAST_CHUNK, planParallel } from '../plan/parallel';
import type { ParallelPlan } from '../plan/plan';
import { follows } from '../plan/rules/growth';
import { findShortfall } from '../plan/rules/proven';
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
  const clobbered = clobberedInputs(program, exported.name, candidates, exported.params);
  const params = exported.params.map((param) => {
    const clobbers = clobbered.get(param.name);
    return param.out && clobbers?.length ? { ...param, out: { ...param.out, clobbers } } : param;
  });
  return { ...exported, params };
}

export interface Independence {
  readonly found: Pick<Export, 'parallel' | 'elementwise'>;
  /** Why `@parallel` has no effect. The plain call is made instead, so no result is wrong. */
  readonly note?: Finding & { readonly span?: Span };
}

/** Whether the export may be split, or take its elements in any order. `text` is the file's. */
export function independenceOf(
  program: Program,
  exported: Bindable,
  text: string,
  unchecked: boolean,
): Independence {
  const { name, parallel } = exported;
  const noteOf = ({ reason, span }: Doubt, hint: string): Independence['note'] => ({
    severity: 'warning',
    message: `${quote(name)} is \`@parallel\`, but will run on one thread: ${reason}`,
    hint,
    see: 'threads.md#what-the-body-needs',
    export: name,
    span,
  });
  const { plan, whyWhole } = planParallel(exported);
  const cuts = plan && !unchecked ? cutsOf(plan) : undefined;
  const tried = cuts && tryCuts(program, name, cuts, text);
  if (tried && 'reason' in tried) {
    const hint = 'remove `@parallel`; or, if chunks do give the same result, add `// @unchecked`';
    return { found: { parallel: { ...parallel, whole: true } }, note: noteOf(tried, hint) };
  }
  return {
    found: {
      ...(tried &&
        tried.grain > cuts.grain && { parallel: { ...parallel, multiple: Number(tried.grain) } }),
      ...(isElementwise(program, exported) && { elementwise: true }),
    },
    note: whyWhole ? noteOf({ reason: whyWhole }, 'remove `@parallel`') : undefined,
  };
}

/** Whether the order of the export's elements is of no account, in arrays that are laid out alike. */
function isElementwise(program: Program, exported: Bindable): boolean {
  const { name, params, returns } = exported;
  const writes = params.some(({ kind, type }) => kind === 'pointer' && type.mutable);
  if (returns || !writes || params.some(({ shape }) => shape)) return false;
  if (!treatsLanesAlike(program, name)) return false;
  const { plan } = planParallel({ ...exported, parallel: {} });
  if (!plan) return false;
  const { length } = plan;
  // Which elements a dropped tail leaves out would depend on their order.
  const all = leaf<Reference>({ kind: 'input', name: length, type: 'i64' });
  const reachesEnd = ({ kind, size: { proven } = {} }: Bindable['params'][number]): boolean =>
    kind === 'scalar' ||
    (!!proven && follows(proven, length) && !findShortfall(proven, all, demandsOf(exported)));
  const cuts = { ...cutsOf(plan), reordered: true };
  return params.every(reachesEnd) && 'grain' in tryCuts(program, name, cuts, '');
}

function cutsOf({ length, multiples: [grain], reduction }: ParallelPlan): Cuts {
  return {
    length,
    grain: grain?.kind === 'integer' ? grain.value : 1n,
    least: LEAST_CHUNK,
    reduction,
  };
}

interface Doubt {
  readonly reason: string;
  readonly span?: Span;
}

/** The grain at which the body shows that it may be cut, or why it shows none. */
function tryCuts(
  program: Program,
  name: string,
  cuts: Cuts,
  text: string,
): { grain: bigint } | Doubt {
  try {
    const split = splitOf(program, name, cuts);
    if (split.kind === 'splits') return split;
    const { span, why } = split;
    return {
      reason: `${quote(text.slice(span.start, span.end).replace(/\s+/g, ' '))} ${why}`,
      span,
    };
  } catch (error) {
    if (error instanceof Unprovable) return { reason: error.message, span: error.span };
    throw error;
  }
}
