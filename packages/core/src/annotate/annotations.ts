import { formatCondition, type Condition, type Expr } from '../model/module';
import { extentOf } from '../model/shapes';
import type { Bindable } from '../plan/rules/support';

/** What is to be said of one array. */
export interface Declaration {
  /** It becomes an out, with this cap. */
  readonly cap?: Expr;
  /** What trims that out: `return`, or another array. */
  readonly count?: string;
  readonly shape?: readonly Expr[];
  /** The parameter that is the distance between the lines of that shape. */
  readonly stride?: string;
  readonly size?: Expr | 'unknown';
}

/** What is to be added to one export. */
export interface Annotations {
  readonly arrays: ReadonlyMap<string, Declaration>;
  readonly requires: readonly Condition[];
  readonly backward?: string;
}

export const NOTHING: Annotations = { arrays: new Map(), requires: [] };

export function isEmpty({ arrays, requires, backward }: Annotations): boolean {
  return arrays.size === 0 && requires.length === 0 && !backward;
}

export function merge(first: Annotations, second: Annotations): Annotations {
  const arrays = new Map(first.arrays);
  for (const [name, each] of second.arrays) arrays.set(name, { ...arrays.get(name), ...each });
  const requires = [...first.requires, ...second.requires];
  const backward = first.backward ?? second.backward;
  return {
    arrays,
    ...(backward && { backward }),
    requires: [...new Map(requires.map((each) => [formatCondition(each), each])).values()],
  };
}

/** The export as the rules would see it, if these were written. */
export function declaring(exported: Bindable, arrays: Annotations['arrays']): Bindable {
  const params = exported.params.map((param) => {
    const { cap, shape = param.shape, stride = param.stride, size } = arrays.get(param.name) ?? {};
    if (cap ?? param.out) return { ...param, shape, out: param.out ?? (cap && { cap }) };
    if (size === 'unknown') return { ...param, size: { unknown: 'declared' } as const };
    const shaped = { ...param, shape, stride };
    const declared = param.size?.declared ?? size ?? (shape && extentOf(shaped, exported.params));
    return { ...shaped, size: { ...param.size, declared } };
  });
  return { ...exported, params };
}
