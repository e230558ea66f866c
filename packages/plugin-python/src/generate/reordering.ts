import {
  commaList,
  indented,
  parameterSubject,
  type CallPlan,
  type Code,
  type Form,
} from '@ea/core';
import type { Context } from './context';
import { string } from './syntax';

/** How an element-wise wrapper takes arrays whose axes lie in another order, as Fortran's do. */
export interface Reordering {
  /** Statements that transpose every array into the order of the first that is written. */
  readonly apply: () => Code;
  /** A result, with its axes back in the caller's order. */
  readonly undo: (result: string) => string;
}

/** Undefined for a form that needs none: an array that is only read is copied into C's order. */
export function reorderingOf(plan: CallPlan, form: Form, context: Context): Reordering | undefined {
  const arrays = form.params.filter((param) => param.kind === 'array');
  const written = arrays.find(({ access }) => access !== 'read');
  if (!plan.elementwise || !written) return undefined;
  const { globals } = context;
  const { scope, order } = context.names.form(form);
  return {
    apply: () => [
      `if ${order} := ${globals.use('_memory_order')}(${scope.of(written.name)}):`,
      indented(
        arrays.map(({ name, element, access }) =>
          commaList(
            `${scope.of(name)} = ${globals.use(access === 'read' ? '_read_in' : '_write_in')}(`,
            [
              order,
              scope.of(name),
              context.dtype(element),
              string(parameterSubject(form.name, name)),
            ],
            ')',
          ),
        ),
      ),
    ],
    undo: (result) => `${globals.use('_restored')}(${result}, ${order})`,
  };
}
