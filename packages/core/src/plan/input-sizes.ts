import { quote, type Finding } from '../model/diagnostic';
import type { Expr } from '../model/module';
import { inputsOf, type Collapses } from './collapse';
import type { Bindable } from './support';

/** How many elements an input array needs, and who says so. */
export type InputSize =
  /** Exactly a collapsed length. */
  | { readonly kind: 'match'; readonly origin: 'declared' | 'assumed'; readonly length: string }
  | { readonly kind: 'minimum'; readonly origin: 'declared'; readonly elements: Expr }
  | { readonly kind: 'unknown'; readonly origin: 'unknown' };

export type InputSizes = ReadonlyMap<string, InputSize>;

export function inputSizes(exported: Bindable, collapses: Collapses): InputSizes {
  const inputs = inputsOf(exported);
  const bound = exported.kernel && inputs.at(-1)?.name;
  const kernelLength = bound !== undefined && collapses.has(bound) ? bound : undefined;
  const sizes = new Map<string, InputSize>();

  // Going backwards, `shared` is the collapsed length that ends the present run of pointers.
  let shared: string | undefined;
  for (const param of inputs.toReversed()) {
    if (param.kind === 'scalar') {
      shared = collapses.has(param.name) ? param.name : undefined;
      continue;
    }
    const declared = param.size?.declared;
    const length = param.size ? undefined : (shared ?? kernelLength);
    if (declared) sizes.set(param.name, declaredSize(declared, collapses));
    else if (length) sizes.set(param.name, { kind: 'match', origin: 'assumed', length });
    else sizes.set(param.name, { kind: 'unknown', origin: 'unknown' });
  }
  return new Map([...sizes].reverse());
}

/** The collapsed length that an expression is, if it is nothing more. */
export function collapsedLength(expr: Expr, collapses: Collapses): string | undefined {
  const name = expr.kind === 'leaf' && expr.leaf.kind === 'input' ? expr.leaf.name : undefined;
  return name !== undefined && collapses.has(name) ? name : undefined;
}

function declaredSize(elements: Expr, collapses: Collapses): InputSize {
  const length = collapsedLength(elements, collapses);
  return length
    ? { kind: 'match', origin: 'declared', length }
    : { kind: 'minimum', origin: 'declared', elements };
}

export function unknownSizes(sizes: InputSizes): string[] {
  return [...sizes].filter(([, { kind }]) => kind === 'unknown').map(([name]) => name);
}

export function warnOfUnknownSizes(exported: Bindable, sizes: InputSizes): Finding[] {
  return unknownSizes(sizes).map((param) => ({
    severity: 'warning',
    message: `the size of ${quote(param)} in ${quote(exported.name)} is unknown, so a short array would be overrun`,
    hint: `declare it above the export: \`// @size ${param}: <elements>\``,
    export: exported.name,
    param,
  }));
}
