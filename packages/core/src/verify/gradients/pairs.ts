// Which exports have a gradient that can be checked.
import type { Export, Module } from '../../model/module';
import { planWithStacks } from '../../plan';
import { planGradients, type GradientPlan } from '../../plan/gradient';
import type { CallPlan } from '../../plan/plan';
import type { Subject, Unchecked } from '../subjects';

export interface Pair {
  readonly source: Export;
  readonly forward: Subject;
  readonly gradient: GradientPlan;
}

/** `sound` are the exports that have kept to their memory. The rest are by the forward's name. */
export function pairsOf(
  module: Module,
  sound: readonly Subject[],
): { pairs: Pair[]; unchecked: Map<string, Unchecked> } {
  if (module.exports.every(({ backward }) => !backward)) return { pairs: [], unchecked: new Map() };
  // They are called as PyTorch would call them.
  const planned = planWithStacks(module);
  const { plans } = planGradients(planned);
  const subjects = new Map<string, Subject>();
  for (const subject of sound) {
    const plan = planned.exports.find(({ name }) => name === subject.plan.name);
    if (plan?.kind === 'call') subjects.set(plan.name, { ...subject, plan });
  }
  const unchecked = new Map<string, Unchecked>();
  const pairs = module.exports.flatMap((source) => {
    const [forward, gradient] = [subjects.get(source.name), plans.get(source.name)];
    if (!forward || source.backward === undefined) return [];
    const skip = (reason: string): never[] => {
      unchecked.set(source.name, { kind: 'unchecked', reason });
      return [];
    };
    if (!gradient) return skip('their parameters do not match, as `ea bind --pytorch` explains');
    if (!subjects.has(source.backward)) return skip('it has not passed by itself');
    if ([forward.plan, gradient.backward].some(takesStructs))
      return skip('no tensor holds a struct');
    return { source, forward, gradient };
  });
  return { pairs, unchecked };
}

function takesStructs({ contract }: CallPlan): boolean {
  return contract.arrays.some(({ element }) => element.kind === 'struct');
}
