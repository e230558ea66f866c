import { formatCondition, type Condition, type Expr } from '../model/module';
import { productOf } from '../model/shapes';
import type { Bindable } from '../plan/rules/support';

/** What is to be said of one array. */
export interface Declaration {
  /** It becomes an out, with this cap. */
  readonly cap?: Expr;
  /** What trims that out: `return`, or another array. */
  readonly count?: string;
  readonly shape?: readonly Expr[];
  readonly size?: Expr | 'unknown';
}

/** What is to be added to one export. */
export interface Annotations {
  readonly arrays: ReadonlyMap<string, Declaration>;
  readonly requires: readonly Condition[];
}

export const NOTHING: Annotations = { arrays: new Map(), requires: [] };

export function isEmpty({ arrays, requires }: Annotations): boolean {
  return arrays.size === 0 && requires.length === 0;
}

export function merge(first: Annotations, second: Annotations): Annotations {
  const arrays = new Map(first.arrays);
  for (const [name, each] of second.arrays) arrays.set(name, { ...arrays.get(name), ...each });
  const requires = [...first.requires, ...second.requires];
  return {
    arrays,
    requires: [...new Map(requires.map((each) => [formatCondition(each), each])).values()],
  };
}

/** The export as the rules would see it, if these were written. */
export function declaring(exported: Bindable, arrays: Annotations['arrays']): Bindable {
  const params = exported.params.map((param) => {
    const { cap, shape = param.shape, size } = arrays.get(param.name) ?? {};
    if (cap ?? param.out) return { ...param, shape, out: param.out ?? (cap && { cap }) };
    if (size === 'unknown') return { ...param, size: { unknown: 'declared' } as const };
    const declared = param.size?.declared ?? size ?? (shape && productOf(shape));
    return { ...param, shape, size: { ...param.size, declared } };
  });
  return { ...exported, params };
}
