import { integer, leaf } from '../model/expression';
import { hasTwin, needsWholeSteps, type Condition, type Expr } from '../model/module';
import { signsOfAxes } from '../model/shapes';
import { isIntegerType } from '../model/types';
import { lengthsGivenBy } from './rules/collapse';
import type { Ruling } from './rules/ruling';
import { enforcedLimits } from './rules/guards';
import { isFilled } from './rules/outs';
import type { ArrayTerms, Contract } from './plan';
import { outgrows } from './rules/growth';
import type { Bindable, Pointer } from './rules/support';

/** What the export asks of a call, over the C function's own parameters. */
export function contractOf(ruling: Ruling): Contract {
  const { exported, collapses } = ruling;
  const pointers = exported.params.filter((param) => param.kind === 'pointer');
  const arrays = pointers.map((param) => termsOf(ruling, param));
  const natural = (left: Expr): Condition => ({ relation: '>=', left, right: integer(0n) });

  const lengths = [...collapses.keys()].flatMap((name) => inputOf(exported, name) ?? []);
  const declared = arrays.flatMap(({ origin, size }) => (origin === 'declared' && size) || []);
  // A length is held to what its arrays need, unless no length could do.
  const needs = arrays.flatMap(({ origin, size, elements, worstCase }): Condition[] => {
    if (worstCase || origin !== 'proven' || !size || elements?.kind !== 'leaf' || size === elements)
      return [];
    const hopeless = elements.leaf.kind === 'input' && outgrows(size, elements.leaf.name);
    return hopeless ? [] : [{ relation: '<=', left: size, right: elements }];
  });
  const conditions = [...[...lengths, ...declared].map(natural), ...demandsOf(exported), ...needs];
  return { conditions, ...(hasTwin(exported) && { limits: exported.limits ?? [] }), arrays };
}

/** All that a call is held to before its sizes are looked at. */
export function demandsOf(exported: Bindable): Condition[] {
  const { kernel, params } = exported;
  const requires = [...exported.requires, ...signsOfAxes(params)];
  const limits = enforcedLimits(exported);
  const bound = inputOf(exported, params.at(-1)?.name);
  if (!kernel || !bound || !needsWholeSteps(exported)) return [...requires, ...limits];
  const step = integer(BigInt(kernel.step));
  const rest = { kind: 'binary', operator: '%', left: bound, right: step } as const;
  return [...requires, ...limits, { relation: '==', left: rest, right: integer(0n) }];
}

function termsOf({ exported, collapses, sizes }: Ruling, param: Pointer): ArrayTerms {
  const { name, element, out, type, size: { declared, proven, worstCase, unknown } = {} } = param;
  const common = { name, element, proven: proven !== undefined, need: proven, worstCase, unknown };
  if (out) {
    const role = isFilled(param) ? 'filled' : 'out';
    return { ...common, role, origin: 'declared', size: out.cap, elements: out.cap };
  }
  const ruled = sizes.get(name);
  const [given] = lengthsGivenBy(name, collapses);
  const length = inputOf(exported, ruled?.kind === 'match' ? ruled.length : given);
  const origin = ruled?.origin ?? 'unknown';
  const size = origin === 'unknown' ? undefined : (declared ?? proven ?? length);
  const role = type.mutable ? 'in-place' : 'input';
  return {
    ...common,
    role,
    origin,
    size,
    elements: size ? (length ?? size) : hasTwin(exported) ? length : undefined,
  };
}

function inputOf({ params }: Bindable, name: string | undefined): Expr | undefined {
  const param = params.find((each) => each.name === name);
  if (param?.kind !== 'scalar' || !isIntegerType(param.scalar)) return undefined;
  return leaf({ kind: 'input', name: param.name, type: param.scalar });
}
