import { formatExpr, needsWholeSteps, type Expr } from '../../model/module';
import { printComparison, printExpression } from '../../model/print-expression';
import { callersName, callersNotation, type Collapses } from '../rules/collapse';
import type { InputSize } from '../rules/input-sizes';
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

export function describeInput(
  param: Pointer,
  size: InputSize,
  collapses: Collapses,
  guarded: boolean,
): string {
  const [length] = [...collapses].find(([, array]) => array === param.name) ?? [];
  return [
    ...(param.type.mutable ? ['Written in place.'] : []),
    ...(length ? [`Its length is passed as \`${length}\`.`] : []),
    ...(size.kind === 'match' && size.length === length ? [] : [describeSize(size, collapses)]),
    ...(size.need ? [`The kernel touches ${elements(size.need, collapses)}.`] : []),
    ...(size.worstCase ? [`The kernel may touch ${elements(size.worstCase, collapses)}.`] : []),
    ...(guarded && (size.worstCase || !param.size?.proven) ? [GUARDED] : []),
  ]
    .filter(Boolean)
    .join(' ');
}

function describeSize(size: InputSize, collapses: Collapses): string {
  switch (size.kind) {
    case 'match': {
      const source = collapses.get(size.length);
      return `As many elements as \`${source}\`${size.origin === 'assumed' ? ' (assumed)' : ''}.`;
    }
    case 'minimum':
      return size.origin === 'proven' && formatExpr(size.elements) === '0'
        ? 'The kernel touches none of it.'
        : `At least ${elements(size.elements, collapses)}.`;
    case 'open':
      return size.atMost ? `No more elements than \`${collapses.get(size.atMost)}\`.` : '';
    case 'unknown':
      return 'Its size is unknown and is not checked: it must hold every element that the kernel touches.';
  }
}

export function describeBuffer({ cap }: Out, collapses: Collapses): string {
  return `Receives the result, and is not cleared first. At least ${elements(cap, collapses)}.`;
}

export function describeResult({ cap, count }: Out, collapses: Collapses): string {
  return count ? `At most ${elements(cap, collapses)}.` : `${elements(cap, collapses)}.`;
}

export function describeRequirements(exported: Bindable, collapses: Collapses): string[] {
  const { params, kernel, requires } = exported;
  const limits = enforcedLimits(exported);
  const bound = callersName(params.at(-1)?.name ?? '', collapses);
  return [
    ...(kernel && needsWholeSteps(exported) ? [`${bound} % ${kernel.step} == 0`] : []),
    ...[...requires, ...limits.filter(isSignLimit)].map((condition) =>
      printComparison(condition, callersNotation(collapses)),
    ),
  ];
}
