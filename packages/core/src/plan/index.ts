import type { WhyUnproven } from '../model/build';
import type { Finding } from '../model/diagnostic';
import { withoutGuard, type Export, type Module } from '../model/module';
import { fileNames } from '../model/twins';
import { withBroadcasts } from './broadcasts';
import { contractOf } from './contract';
import { checkDefaults } from './rules/defaults';
import { describeRequirements } from './forms/describe';
import { planForm } from './forms/form';
import type { Abilities } from './forms/variant';
import { rulingOf, rulingWithStrides } from './rules/ruling';
import { layOut, type Layouts } from './rules/layout';
import { planGuard } from './twins';
import { planParallel, refuseParallel } from './parallel';
import type { CallPlan, ExportPlan, Feature, Form, FormParam, ModulePlan } from './plan';
import { misreadLengths } from './rules/misread-lengths';
import { checkShapes } from './rules/shapes';
import { sizeWarnings } from './rules/size-warnings';
import { supportOf, type Bindable } from './rules/support';

/** All that a plan can hold, for a language that allocates its outs. */
export const FEATURES: readonly Feature[] = ['guards', 'overlaps', 'shapes', 'scalars', 'inplace'];

/** The plan of a module for a printer that knows of no feature. */
export function planModule(module: Module, whyUnproven?: WhyUnproven): ModulePlan {
  return planFor(module, [], whyUnproven);
}

/**
 * Applies the binding rules to a module, for a printer of these features. What the rules object to
 * is in the plan's `findings`.
 */
export function planFor(
  module: Module,
  features: readonly Feature[],
  whyUnproven?: WhyUnproven,
): ModulePlan {
  return planAll(module, features, whyUnproven);
}

/**
 * The plan for a language of strided arrays, as NumPy's and PyTorch's are. It has every feature but
 * `buffers`, and also a form's `stack` and `strided`, and an export's `threaded`.
 */
export function planWithStacks(module: Module, whyUnproven?: WhyUnproven): ModulePlan {
  return planAll(module, [...FEATURES, 'stacks'], whyUnproven);
}

function planAll(module: Module, features: Abilities, whyUnproven?: WhyUnproven): ModulePlan {
  const { name, doc, library, fingerprint } = module;
  const layouts = layOut(module.structs);
  const backwards = new Set(module.exports.map(({ backward }) => backward));
  const files = fileNames(module);
  const planned = module.exports.map((exported) =>
    planExport(
      features.includes('guards') ? exported : withoutGuard(exported),
      layouts,
      features,
      backwards.has(exported.name),
      files,
      whyUnproven,
    ),
  );
  return {
    name,
    doc,
    library,
    fingerprint,
    structs: [...layouts.values()],
    exports: planned.flatMap(({ plan }) => plan ?? []),
    findings: planned.flatMap(({ findings }) => findings),
  };
}

export function formsOf({ allocating, into }: CallPlan): Form[] {
  return into ? [allocating, into] : [allocating];
}

/** Those, and the `_inplace` form. */
export function wrappersOf(plan: CallPlan): Form[] {
  return plan.inplace ? [...formsOf(plan), plan.inplace] : formsOf(plan);
}

function planExport(
  source: Export,
  layouts: Layouts,
  features: Abilities,
  isBackward: boolean,
  files: readonly string[],
  whyUnproven?: WhyUnproven,
): { plan?: ExportPlan; findings: Finding[] } {
  const { name, doc, backward } = source;
  const support = supportOf(source, layouts);
  if (support.kind === 'none') return { findings: [support.finding, ...refuseParallel(source)] };
  const { signature } = support;
  if (support.kind === 'raw') {
    const reason = `${support.finding.message}.`;
    const findings = [support.finding, ...refuseParallel(source)];
    return { plan: { kind: 'raw', name, doc, signature, reason }, findings };
  }

  const exported = support.bindable;
  const ruling = rulingOf(exported);
  const shaped = exported.params.some(({ shape }) => shape);
  const withAxes = features.includes('stacks')
    ? rulingWithStrides
    : (each: Bindable) => rulingOf(each, true);
  const own = shaped && features.includes('shapes') ? withAxes(exported) : ruling;
  const into = own.outs.length > 0 ? planForm(own, 'into', features) : undefined;
  const inplace = features.includes('inplace') && exported.params.some((each) => each.inplace);
  const parallel = planParallel(exported, features);
  // A backward is given the arrays of a call that has been judged already.
  const warning = (form: Form): Form =>
    features.includes('shapes') && !isBackward ? withBroadcasts(form, own) : form;
  const allocating = warning(planForm(own, 'allocating', features));
  const isThreaded = allocating.stack && !parallel.plan;
  return {
    plan: {
      kind: 'call',
      name,
      doc,
      backward,
      signature,
      allocating,
      into: into?.params.some(isBuffer) ? into : undefined,
      ...(inplace && { inplace: planForm(own, 'inplace', features) }),
      ...(exported.elementwise && { elementwise: true }),
      ...(exported.openEnded && { openEnded: true }),
      parallel: parallel.plan && { ...parallel.plan, form: warning(parallel.plan.form) },
      ...(isThreaded && { threaded: warning(planForm(own, 'parallel', features)) }),
      requires: describeRequirements(exported, own.collapses),
      ...planGuard(ruling, signature, files),
      contract: contractOf(ruling),
    },
    findings: [
      ...checkDefaults(exported, ruling.collapses),
      ...checkShapes(exported),
      ...sizeWarnings(ruling, whyUnproven),
      // These ask for a line of source, so metadata that is bound by itself gets none.
      ...(whyUnproven ? misreadLengths(exported) : []),
      ...parallel.findings,
    ],
  };
}

function isBuffer(param: FormParam): boolean {
  return param.kind === 'array' && param.access === 'buffer';
}
