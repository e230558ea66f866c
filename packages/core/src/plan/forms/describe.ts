import { formatExpr, needsWholeSteps, type Expr } from '../../model/module';
import { printComparison, printExpression } from '../../model/print-expression';
import { asTuple, productOf, roomForLines } from '../../model/shapes';
import {
  callersName,
  callersNotation,
  describeGiver,
  lengthsGivenBy,
  type Collapses,
} from '../rules/collapse';
import { collapsedLength, type InputSize } from '../rules/input-sizes';
import type { Out } from '../rules/outs';
import { enforcedLimits } from '../rules/guards';
import { isSignLimit } from './refusals';
import type { Bindable, Pointer } from '../rules/support';

const GUARDED = 'The call fails if the kernel goes outside it.';

function elements(expr: Expr, collapses: Collapses): string {
  const text = printExpression(expr, callersNotation(collapses));
  if (expr.kind !== 'integer') return `\`${text}\` elements`;
  return expr.value === 1n ? '1 element' : `${text} elements`;
}

function shapeOf(axes: readonly Expr[], collapses: Collapses): string {
  return `\`${asTuple(axes.map((each) => printExpression(each, callersNotation(collapses)))).join('')}\``;
}

/** How an export's arrays are spoken of in one language. */
export interface Wording {
  readonly collapses: Collapses;
  /** Whether its arrays have axes. */
  readonly withAxes: boolean;
}

/** `writer` is the pointer that is written over it. */
export function describeInput(
  param: Pointer,
  size: InputSize,
  wording: Wording & { readonly guarded: boolean },
  writer?: string,
): string {
  const { collapses, guarded } = wording;
  const [length] = lengthsGivenBy(param.name, collapses);
  const isOwn = size.kind === 'match' && size.length === length;
  const sizes = (param.shape && describeShape(param.shape, wording, param.stride)) ?? [
    ...(length ? ['The kernel is given its length.'] : []),
    ...(isOwn ? [] : [describeSize(size, collapses)]),
  ];
  const written = writer ? 'The result is written over it.' : 'Written in place.';
  // Its terms would be the axes and the stride, which the caller does not pass.
  const { need, worstCase } = param.shape && wording.withAxes ? ({} as Partial<InputSize>) : size;
  return [
    ...(param.type.mutable || writer ? [written] : []),
    ...sizes,
    ...(need ? [`The kernel touches ${elements(need, collapses)}.`] : []),
    ...(worstCase ? [`The kernel may touch ${elements(worstCase, collapses)}.`] : []),
    ...(guarded && (size.worstCase || !param.size?.proven) ? [GUARDED] : []),
  ]
    .filter(Boolean)
    .join(' ');
}

/** Undefined where it says no more than the array's size does. */
function describeShape(
  shape: readonly Expr[],
  { collapses, withAxes }: Wording,
  stride?: string,
): string[] | undefined {
  if (shape.length === 0) return ['1 element.'];
  const axes = shapeOf(shape, collapses);
  if (withAxes) return [`Shape ${axes}.`];
  if (stride) return [`Shape ${axes}, in lines that start \`${stride}\` elements apart.`];
  const all = elements(productOf(shape), collapses);
  if (shape.length > 1) return [`${all}, in the row-major shape ${axes}.`];
  return collapsedLength(productOf(shape), collapses) ? undefined : [`${all}.`];
}

function describeSize(size: InputSize, collapses: Collapses): string {
  switch (size.kind) {
    case 'match':
      return `As many elements as ${describeGiver(size.length, collapses)}${size.origin === 'assumed' ? ' (assumed)' : ''}.`;
    case 'minimum':
      return size.origin === 'proven' && formatExpr(size.elements) === '0'
        ? 'The kernel touches none of it.'
        : `At least ${elements(size.elements, collapses)}.`;
    case 'open':
      return size.atMost ? `No more elements than ${describeGiver(size.atMost, collapses)}.` : '';
    case 'unknown':
      return 'Its size is unknown and is not checked: it must hold every element that the kernel touches.';
  }
}

export function describeBuffer(
  { cap, shape = [] }: Out,
  { collapses, withAxes }: Wording,
  isCleared: boolean,
): string {
  const size =
    withAxes && shape.length > 0
      ? `Shape ${shapeOf(shape, collapses)}`
      : `At least ${elements(cap, collapses)}`;
  const rest = isCleared
    ? 'with zeros where the kernel does not write'
    : 'and is not cleared first';
  return `Receives the result, ${rest}. ${size}.`;
}

export function describeResult({ cap, count, shape, stride }: Out, wording: Wording): string {
  const all = elements(cap, wording.collapses);
  if (stride && !wording.withAxes)
    return [`${all}.`, ...(describeShape(shape ?? [], wording, stride) ?? [])].join(' ');
  return count ? `At most ${all}.` : ((shape && describeShape(shape, wording)?.[0]) ?? `${all}.`);
}

export function describeRequirements(exported: Bindable, collapses: Collapses): string[] {
  const { params, kernel, requires } = exported;
  const limits = enforcedLimits(exported);
  const rooms = params.flatMap((each) =>
    collapses.has(each.stride ?? '') ? [] : (roomForLines(each, params) ?? []),
  );
  const bound = callersName(params.at(-1)?.name ?? '', collapses);
  return [
    ...(kernel && needsWholeSteps(exported) ? [`${bound} % ${kernel.step} == 0`] : []),
    ...[...requires, ...rooms, ...limits.filter(isSignLimit)].map((condition) =>
      printComparison(condition, callersNotation(collapses)),
    ),
  ];
}
