import { quote, type Finding } from '../model/diagnostic';
import type { ArrayResult, CallPlan, ElementType, FormParam, ModulePlan } from './plan';

/** Where an argument of the backward comes from. Indices are those of the forward's wrapper. */
export type GradientSource =
  | { readonly kind: 'input'; readonly index: number }
  /** How many elements an input has. The array itself need not be kept for this. */
  | {
      readonly kind: 'length';
      readonly index: number;
      /** Only with the feature `shapes`: the length of this axis, in place of that. */
      readonly axis?: number;
    }
  | { readonly kind: 'result'; readonly index: number }
  /** The gradient of a result. */
  | { readonly kind: 'gradient'; readonly index: number };

/** How to call an export's `@backward`. */
export interface GradientPlan {
  readonly backward: CallPlan;
  /** One for each parameter of the backward's wrapper. */
  readonly takes: readonly GradientSource[];
  /** For each of the backward's results, the index of the input whose gradient it is. */
  readonly gives: readonly number[];
}

export interface Gradients {
  /** By the forward's name. */
  readonly plans: ReadonlyMap<string, GradientPlan>;
  readonly findings: readonly Finding[];
}

/** Something that a backward can name, and the types with which it can. */
interface Offer {
  readonly source: GradientSource;
  readonly types: readonly string[];
}

type Complain = (message: string, hint: string, param?: string) => void;

/**
 * Matches each `@backward` to its forward, by name. It is apart from `planModule`, as a mismatch
 * concerns only the languages that have gradients.
 */
export function planGradients({ exports }: ModulePlan): Gradients {
  const plans = new Map<string, GradientPlan>();
  const findings: Finding[] = [];
  const byName = new Map(exports.map((each) => [each.name, each]));
  for (const forward of exports) {
    if (forward.kind !== 'call' || forward.backward === undefined) continue;
    const backward = byName.get(forward.backward);
    const subject = `${quote(forward.backward)} cannot be the backward of ${quote(forward.name)}`;
    const before = findings.length;
    const complain: Complain = (message, hint, param) => {
      const place = param ? { export: forward.backward, param } : { export: forward.name };
      findings.push({
        severity: 'error',
        message: `${subject}: ${message}`,
        hint,
        see: 'pytorch.md#gradients',
        ...place,
      });
    };

    const written = forward.allocating.params.find(
      (param) => param.kind === 'array' && param.access !== 'read',
    );
    if (backward?.kind !== 'call') {
      complain('it gets no checked wrapper', 'give it only scalars and pointers to numbers');
    } else if (written) {
      complain(`the forward writes ${quote(written.name)} in place`, 'write to an `out` instead');
    } else {
      const takes = matchParams(forward, backward, complain);
      const gives = matchResults(forward, backward, incomingOf(forward, exports), complain);
      if (findings.length === before) plans.set(forward.name, { backward, takes, gives });
    }
  }
  return { plans, findings };
}

/** Where an export is itself a backward: the parameters in which it takes gradients. */
function incomingOf(backward: CallPlan, exports: ModulePlan['exports']): Set<number> {
  const offers = exports.flatMap((each) =>
    each.kind === 'call' && each.backward === backward.name ? [offersOf(each)] : [],
  );
  return new Set(
    backward.allocating.params.flatMap(({ name }, index) =>
      offers.some((each) => each.get(name)?.source.kind === 'gradient') ? [index] : [],
    ),
  );
}

function matchParams(forward: CallPlan, backward: CallPlan, complain: Complain): GradientSource[] {
  const offers = offersOf(forward);
  return backward.allocating.params.flatMap((param) => {
    const { name } = param;
    const offer = offers.get(name);
    if (offer?.types.includes(typeOf(param))) return [offer.source];
    if (offer) {
      const hint = `make it ${offer.types.map(quote).join(' or ')}`;
      complain(`${quote(name)} is ${quote(typeOf(param))}, unlike in the forward`, hint, name);
    } else {
      const hint = `it can take ${listed(offers.keys())}; a gradient that it writes must be an \`out\``;
      complain(`${quote(name)} matches nothing`, hint, name);
    }
    return [];
  });
}

function matchResults(
  forward: CallPlan,
  backward: CallPlan,
  gradients: ReadonlySet<number>,
  complain: Complain,
): number[] {
  const targets = new Map<string, { index: number; type: string }>(
    forward.allocating.params.flatMap((param, index) => {
      const type = param.kind === 'array' ? typeOf(param) : `*${param.type}`;
      const varies = param.kind === 'array' ? isReal(param.element) : gradients.has(index);
      return varies ? [[`grad_${param.name}`, { index, type }] as const] : [];
    }),
  );
  const hint = `its outs can be ${listed(targets.keys())}`;
  const { results } = backward.allocating;
  if (results.length === 0) complain('it has no out', hint);
  return results.flatMap((result) => {
    if (result.kind === 'returned') {
      complain('its return value is the gradient of nothing', hint);
      return [];
    }
    const { name } = result;
    const [target, type] = [targets.get(name), `*${result.element.name}`];
    if (target?.type === type) return [target.index];
    if (target) {
      const message = `${quote(name)} is ${quote(type)}, unlike its input`;
      complain(message, `make it ${quote(target.type)}`, name);
    } else {
      complain(`the out ${quote(name)} matches nothing`, hint, name);
    }
    return [];
  });
}

function offersOf({ allocating: { params, steps, results } }: CallPlan): Map<string, Offer> {
  const offers = new Map<string, Offer>();
  const offer = (name: string, source: GradientSource, ...types: string[]): void => {
    if (!offers.has(name)) offers.set(name, { source, types });
  };
  // A scalar may be taken by value too.
  const typesOf = ({ element, scalar }: ArrayResult): string[] => [
    ...(scalar && isReal(element) ? [element.name] : []),
    `*${element.name}`,
  ];

  params.forEach((param, index) => offer(param.name, { kind: 'input', index }, typeOf(param)));
  const args = steps.flatMap((step) => (step.kind === 'call' ? step.args : []));
  for (const step of steps) {
    if (step.kind !== 'define' || step.value.kind !== 'leaf') continue;
    const { leaf } = step.value;
    const collapsed = args.find(({ name }) => name === step.local);
    if (collapsed?.kind !== 'local' || leaf.kind !== 'length') continue;
    const index = params.findIndex(({ name }) => name === leaf.array);
    const axis = typeof leaf.measure === 'number' && { axis: leaf.measure };
    offer(collapsed.name, { kind: 'length', index, ...axis }, collapsed.type);
  }
  results.forEach((result, index) => {
    if (result.kind === 'array') offer(result.name, { kind: 'result', index }, ...typesOf(result));
  });
  results.forEach((result, index) => {
    if (result.kind === 'array' && isReal(result.element)) {
      offer(`grad_${result.name}`, { kind: 'gradient', index }, ...typesOf(result));
    } else if (result.kind === 'returned' && result.type.startsWith('f')) {
      offer('grad_return', { kind: 'gradient', index }, result.type, `*${result.type}`);
    }
  });
  return offers;
}

function typeOf(param: FormParam): string {
  return param.kind === 'array' ? `*${param.element.name}` : param.type;
}

function isReal({ kind, name }: ElementType): boolean {
  return kind === 'primitive' && name.startsWith('f');
}

function listed(names: Iterable<string>): string {
  return Array.from(names, quote).join(', ') || 'nothing';
}
