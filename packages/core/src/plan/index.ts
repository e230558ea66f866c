import type { WhyUnproven } from '../model/build';
import type { Finding } from '../model/diagnostic';
import type { Export, Module } from '../model/module';
import { collapse } from './rules/collapse';
import { contractOf } from './contract';
import { checkDefaults } from './rules/defaults';
import { describeRequirements } from './forms/describe';
import { planForm } from './forms/form';
import { inputSizes, unknownSizes } from './rules/input-sizes';
import { layOut, type Layouts } from './rules/layout';
import { outsOf } from './rules/outs';
import { planParallel, refuseParallel } from './parallel';
import type { CallPlan, ExportPlan, Form, ModulePlan } from './plan';
import { sizeWarnings } from './rules/size-warnings';
import { supportOf } from './rules/support';

/** Applies the binding rules to a module. What they object to is in the plan's `findings`. */
export function planModule(module: Module, whyUnproven?: WhyUnproven): ModulePlan {
  const { name, doc, library, fingerprint } = module;
  const layouts = layOut(module.structs);
  const planned = module.exports.map((exported) => planExport(exported, layouts, whyUnproven));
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
  const collapses = collapse(exported);
  const sizes = inputSizes(exported, collapses);
  const outs = outsOf(exported, collapses);
  const ruling = { exported, collapses, sizes, outs };
  const parallel = planParallel(ruling);
  return {
    plan: {
      kind: 'call',
      name,
      doc,
      backward,
      signature,
      allocating: planForm(ruling, 'allocating'),
      into: outs.some(({ usedUp }) => !usedUp) ? planForm(ruling, 'into') : undefined,
      parallel: parallel.plan,
      requires: describeRequirements(exported, collapses),
      unknownSizes: unknownSizes(sizes),
      contract: contractOf(ruling),
    },
    findings: [
      ...checkDefaults(exported, collapses),
      ...sizeWarnings(ruling, whyUnproven),
      ...parallel.findings,
    ],
  };
}
