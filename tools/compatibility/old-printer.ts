// A third party's printer, as it could be written against the first release. Never update it.
import {
  planModule,
  printComparison,
  printExpression,
  type CallPlan,
  type Language,
  type Notation,
  type Operand,
  type Step,
} from '@ea/core';

function operand(each: Operand): string {
  if (each.kind === 'length') return `len(${each.array})`;
  return each.kind === 'input' || each.kind === 'local' ? each.name : 'returned';
}

const NOTATION: Notation<Operand> = {
  leaf: operand,
  conditional: (condition, then, otherwise) => `${then} if ${condition} else ${otherwise}`,
};

function printStep(step: Step, { name }: CallPlan): string {
  switch (step.kind) {
    case 'define':
      return `${step.local} = ${printExpression(step.value, NOTATION)}`;
    case 'check': {
      const conditions = step.refuseIf.map((each) => printComparison(each, NOTATION));
      const parts = step.refusal.message.map((part) =>
        typeof part === 'string' ? JSON.stringify(part) : `str(${operand(part)})`,
      );
      return `assert not (${conditions.join(' or ')}), ${parts.join(' + ')}`;
    }
    case 'call': {
      if (Object.keys(step).join() !== 'kind,args') throw new Error('this call is of a newer plan');
      const args = step.args.map((arg) =>
        arg.kind === 'array' ? `(ctypes.c_int32 * len(${arg.name}))(*${arg.name})` : arg.name,
      );
      return `return library.${name}(${args.join(', ')})`;
    }
    case 'checked':
    case 'convert':
    case 'disjoint':
    case 'allocate':
      return 'raise NotImplementedError';
  }
}

/** Prints Python, for the exports that take and give only `i32`. */
export const OLD_PRINTER: Language = {
  name: 'old',
  generate(module, { libraryDirectory }) {
    const functions = planModule(module).exports.flatMap((each) => {
      if (each.kind !== 'call') return [];
      const { name, params, steps } = each.allocating;
      const head = `def ${name}(${params.map((param) => param.name).join(', ')}):`;
      return [head, ...steps.map((step) => `    ${printStep(step, each)}`)];
    });
    const path = `os.path.dirname(__file__) + "/${libraryDirectory}/${module.library}"`;
    const lines = ['import ctypes, os', `library = ctypes.CDLL(${path})`, ...functions];
    return [{ path: `${module.name}.py`, text: `${lines.join('\n')}\n` }];
  },
};
