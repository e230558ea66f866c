import type { WhyUnproven } from '../model/build';
import type { Finding } from '../model/diagnostic';
import { withoutGuard, type Export, type Module } from '../model/module';
import { contractOf } from './contract';
import { checkDefaults } from './rules/defaults';
import { describeRequirements } from './forms/describe';
import { planForm } from './forms/form';
import { rulingOf } from './rules/ruling';
import { layOut, type Layouts } from './rules/layout';
import { planGuard } from './twins';
import { planParallel, refuseParallel } from './parallel';
import type { CallPlan, ExportPlan, Feature, Form, ModulePlan } from './plan';
import { misreadLengths } from './rules/misread-lengths';
import { sizeWarnings } from './rules/size-warnings';
import { supportOf } from './rules/support';

/** All that a plan can hold. */
export const FEATURES: readonly Feature[] = ['guards', 'overlaps'];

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
  const { name, doc, library, fingerprint } = module;
  const layouts = layOut(module.structs);
  const planned = module.exports.map((exported) =>
    planExport(
      features.includes('guards') ? exported : withoutGuard(exported),
      layouts,
      features,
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

function planExport(
  source: Export,
  layouts: Layouts,
  features: readonly Feature[],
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
  const { collapses, outs } = ruling;
  const parallel = planParallel(exported);
  return {
    plan: {
      kind: 'call',
      name,
      doc,
      backward,
      signature,
      allocating: planForm(ruling, 'allocating'),
      into: outs.some(({ usedUp }) => !usedUp) ? planForm(ruling, 'into', features) : undefined,
      parallel: parallel.plan,
      requires: describeRequirements(exported, collapses),
      ...planGuard(ruling, signature),
      contract: contractOf(ruling),
    },
    findings: [
      ...checkDefaults(exported, collapses),
      ...sizeWarnings(ruling, whyUnproven),
      // These ask for a line of source, so metadata that is bound by itself gets none.
      ...(whyUnproven ? misreadLengths(exported) : []),
      ...parallel.findings,
    ],
  };
}
