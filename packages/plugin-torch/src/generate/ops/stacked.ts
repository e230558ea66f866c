// The overload `stacked`, through which autograd calls a backward over the stack of its forward.
import { Namer, type CallPlan, type GradientPlan } from '@ea/core';
import type { Schema, SchemaArgument } from '../schema/model';
import { isReservedArgument } from './names';
import { base, isWritten } from './schemas';

/**
 * The backwards that have it: those whose forward may have a stack, and those that could take the
 * axes of a flat forward's tensors for one.
 */
export function stackedBackwards(
  exports: readonly CallPlan[],
  plans: ReadonlyMap<string, GradientPlan>,
): Set<string> {
  const found = new Set<string>();
  const visit = (forward: CallPlan): void => {
    const backward = plans.get(forward.name)?.backward;
    if (!backward || found.has(backward.name) || hasCount(backward)) return;
    if (!(forward.allocating.stack ?? backward.allocating.stack) && !found.has(forward.name))
      return;
    found.add(backward.name);
    visit(backward);
  };
  exports.forEach(visit);
  return found;
}

function hasCount({ allocating }: CallPlan): boolean {
  return allocating.results.some((each) => each.kind === 'array' && each.trimTo !== undefined);
}

/** It writes no argument, as it makes its own scratch space. */
export function stackedSchemaOf(schema: Schema): Schema {
  const args = schema.args.map(({ name, type }): SchemaArgument => ({
    name,
    type: isWritten(type) ? base('Tensor') : type,
  }));
  const names = new Namer(
    args.map(({ name }) => name),
    isReservedArgument,
  );
  const stacks = {
    name: names.fresh('stacks'),
    type: { kind: 'list', of: base('SymInt') },
  } as const;
  return { ...schema, overload: 'stacked', args: [...args, stacks] };
}
