import {
  chunksOf,
  parameterSubject,
  rowRankOf,
  type ArrayResult,
  type CallPlan,
  type Finding,
  type Form,
  type FormParam,
  type GradientSource,
  type ModulePlan,
  type Namer,
  type Result,
  type PrimitiveType,
} from '@ea/core';
import type { Schema, SchemaArgument } from '../schema/model';

/** A module's operators, as both the Python and the C++ printer see them. */
export interface Library {
  /** It holds only the exports that have an operator. */
  readonly plan: ModulePlan;
  /** As in `torch.ops.<namespace>`. */
  readonly namespace: string;
  readonly operators: readonly Operator[];
  readonly findings: readonly Finding[];
}

export type Operator = KernelOperator | DispatchingOperator;

interface Defined {
  /** Its arguments and returns are in the order of the form's parameters and results. */
  readonly schema: Schema;
  /** The `.out` overload. */
  readonly out?: Schema;
  readonly plan: CallPlan;
  readonly form: Form;
  /** The names of the form's parameters and locals, which the schema's arguments have too. */
  readonly scope: Namer;
}

/**
 * Calls one export. An operator may not return a view of an argument, so it returns an extent in
 * its place: an empty tensor of the result's shape and then a 0.
 */
export interface KernelOperator extends Defined {
  readonly kind: 'kernel';
  readonly gradient?: Gradient;
  /** The overload that has the kernel, if an argument's name is one of the compiler's own. */
  readonly renamed?: Schema;
  /** The overload that autograd calls over a stack, if this is a backward. */
  readonly stacked?: Schema;
}

/** Calls one of several operators, by the dtype of an argument. Its form is that of the first. */
export interface DispatchingOperator extends Defined {
  readonly kind: 'dispatching';
  /** The index of that argument. */
  readonly by: number;
  readonly variants: readonly { readonly type: PrimitiveType; readonly name: string }[];
}

export interface Gradient {
  /** The backward's operator. */
  readonly name: string;
  readonly takes: readonly GradientSource[];
  readonly gives: readonly number[];
  /** It is called through its overload `stacked`. */
  readonly stacked: boolean;
  /** Its own backward takes one of its results, and needs that for each row, not the sum. */
  readonly keepsRows: boolean;
}

/** A source as the support code has it, in both languages. */
export function sourceOf(source: GradientSource): [kind: string, index: number, axis: number] {
  const axis = source.kind === 'length' ? source.axis : undefined;
  return [axis === undefined ? source.kind : 'axis', source.index, axis ?? 0];
}

/** Each parameter of an operator's form, with its argument in the schema. */
export function parametersOf({ form, schema }: Operator): [FormParam, SchemaArgument][] {
  return form.params.flatMap((param, index) => {
    const arg = schema.args[index];
    return arg ? [[param, arg]] : [];
  });
}

/** Whether the result is part of one of the caller's tensors. */
export function isView(result: Result, { params }: Form): boolean {
  return result.kind === 'array' && params.some(({ name }) => name === result.name);
}

/** Whether some call of it runs the kernel more than once, or on a stand-in. */
export function worksByRows({ plan, form, stacked }: KernelOperator): boolean {
  return (form.stack ?? form.strided ?? stacked ?? chunksOf(plan, form)) !== undefined;
}

/** The arguments that may have a stack, with the axes of a row: -1 for a buffer that has none. */
export function ranksOf({ form }: Operator): [index: number, rank: number][] {
  return form.params.flatMap(({ name }, index): [number, number][] =>
    form.stack?.arrays.some((each) => each.name === name)
      ? [[index, rowRankOf(form, name) ?? -1]]
      : [],
  );
}

/** The arguments that have a `@stride`. */
export function linesOf({ form }: Operator): number[] {
  return form.params.flatMap(({ name }, index) =>
    form.strided?.some((each) => each.name === name) ? index : [],
  );
}

/**
 * How many axes a row has in a view of which each row is cut: a number, or the argument that has as
 * many. Undefined if there is never a stack to cut.
 */
export function cutRankOf(
  { trimTo, shape, shapeOf }: ArrayResult,
  form: Form,
): number | string | undefined {
  if (!form.stack || !trimTo) return undefined;
  return shape?.length ?? (shapeOf ? (rowRankOf(form, shapeOf) ?? shapeOf) : 1);
}

/** Whether its tensors may have any shape and layout, so long as they all have the same. */
export function isElementwise({ plan, form }: Operator): boolean {
  const follows = (result: Result): boolean => result.kind === 'array' && !!result.shapeOf;
  return plan.elementwise === true && form.results.every(follows);
}

/** How a message names a parameter. */
export function subjectOf(operator: Operator, { name }: FormParam): string {
  return parameterSubject(
    operator.kind === 'kernel' ? operator.form.name : operator.schema.name,
    name,
  );
}
