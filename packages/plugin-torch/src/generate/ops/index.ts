import {
  localsOf,
  Namer,
  planGradients,
  planWithStacks,
  quote,
  wrappersOf,
  type CallPlan,
  type ExportPlan,
  type Finding,
  type Module,
} from '@ea/core';
import { dispatchingOperators } from './dispatching';
import { isReservedArgument, isReservedOperator } from './names';
import type { Gradient, KernelOperator, Library } from './operator';
import { outSchemaOf, renamedSchemaOf, scalarsAsTensors, schemaOf } from './schemas';
import { stackedBackwards, stackedSchemaOf } from './stacked';

/** Says which operators a module has. How each is called is the plan's business. */
export function planLibrary(module: Module): Library {
  const whole = planWithStacks(module);
  const exports = whole.exports.filter(
    (each): each is CallPlan => each.kind === 'call' && !structIn(each),
  );
  const plan = { ...whole, structs: [], exports };
  const gradients = planGradients(plan);
  const asTensors = scalarsAsTensors(gradients.plans);
  const stacked = stackedBackwards(exports, gradients.plans);
  const names = new Namer(
    exports.map(({ name }) => name),
    isReservedOperator,
  );

  const gradientOf = (forward: string): Gradient | undefined => {
    const found = gradients.plans.get(forward);
    if (!found) return undefined;
    const { name } = found.backward;
    const second = gradients.plans.get(name)?.takes ?? [];
    const keepsRows = stacked.has(name) && second.some(({ kind }) => kind === 'result');
    return { ...found, name: names.of(name), stacked: stacked.has(name), keepsRows };
  };

  const kernels = exports.flatMap((exported) =>
    wrappersOf(exported).map((form): KernelOperator => {
      const derived = form !== exported.allocating;
      const name = derived ? names.fresh(form.name) : names.of(form.name);
      const params = form.params.map((param) => param.name);
      const scope = new Namer(params, isReservedArgument);
      for (const local of localsOf(form.steps)) scope.of(local);
      const schema = schemaOf(name, form, scope, asTensors.get(exported.name));
      const renamed = renamedSchemaOf(schema);
      const operator = { kind: 'kernel', schema, renamed, plan: exported, form, scope } as const;
      if (derived) return operator;

      return {
        ...operator,
        out: outSchemaOf(schema, form),
        stacked: stacked.has(exported.name) ? stackedSchemaOf(schema) : undefined,
        gradient: gradientOf(exported.name),
      };
    }),
  );
  return {
    plan,
    namespace: `ea_${module.name}`,
    operators: [...kernels, ...dispatchingOperators(kernels, names)],
    findings: [...whole.exports.flatMap(warnOfStruct), ...gradients.findings],
  };
}

function structIn({ signature }: CallPlan): { param: string; struct: string } | undefined {
  return signature.params.flatMap(({ name, type }) =>
    type.kind === 'pointer' && type.to.kind === 'struct'
      ? [{ param: name, struct: type.to.name }]
      : [],
  )[0];
}

/** The rules have already warned of an export that gets only a raw function. */
function warnOfStruct(exported: ExportPlan): Finding[] {
  const found = exported.kind === 'call' && structIn(exported);
  if (!found) return [];
  const { param, struct } = found;
  const message = `${quote(exported.name)} gets no PyTorch operator: ${quote(param)} points to the struct ${quote(struct)}, which no tensor can hold`;
  const hint = 'pass each field as an array of its own';
  return [{ severity: 'warning', message, hint, export: exported.name, param }];
}
