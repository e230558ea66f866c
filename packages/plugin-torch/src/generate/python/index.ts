import {
  chunksOf,
  commaList,
  functionSection,
  generatedNotice,
  indented,
  laidOut,
  render,
  separated,
  type Code,
  type GenerateOptions,
  type Listed,
} from '@ea/core';
import { docstring, exportList, Globals, LAYOUT, printFfi, string } from '@ea/plugin-python';
import { OLDEST_TORCH } from '../../versions';
import { filesOf, NATIVE_DIRECTORY } from '../layout';
import { digestOf } from '../native';
import {
  isElementwise,
  linesOf,
  parametersOf,
  ranksOf,
  sourceOf,
  worksByRows,
  type Gradient,
  type KernelOperator,
  type Library,
  type Operator,
} from '../ops/operator';
import { printSchema } from '../schema/model';
import { torchSupport } from '../support';
import { printFunction } from './function';
import { Kernel } from './kernel';
import { localsFor } from './locals';
import { tensorsByRows } from './rows';
import { dtype } from './types';
import { wholeTensors } from './whole';

/** `<name>_torch.py`, which needs only torch and the library. */
export function printPython(library: Library, options: GenerateOptions): string {
  const { plan, namespace } = library;
  const operators = library.operators.map((operator) => ({
    operator,
    locals: localsFor(operator),
  }));
  const exported = ['BACKEND', ...library.operators.map(({ schema }) => schema.name)];
  const visible = [...exported, ...operators.flatMap(({ locals }) => locals.all)];
  const globals = new Globals(visible, torchSupport());

  const ffi = globals.use('_ffi');
  // An export's first operator is its allocating form.
  const rawNames = new Map(
    library.operators.toReversed().map((each) => [each.plan.name, each.schema.name]),
  );
  const rawName = (name: string): string => rawNames.get(name) ?? name;
  const kernels = operators.flatMap(({ operator, locals }) => {
    if (operator.kind !== 'kernel') return [];
    const context = { operator, locals, globals, raw: { ffi, name: rawName(operator.plan.name) } };
    const { whole, byRows } = kernelNames(operator, globals);
    return [
      whole && laidOut(new Kernel(context, wholeTensors).print(whole), LAYOUT),
      byRows && laidOut(new Kernel(context, tensorsByRows).print(byRows), LAYOUT),
    ];
  });
  const listed: Listed[] = [];
  // With no operator there is nothing to load, not even torch.
  const body =
    operators.length === 0
      ? [`BACKEND: ${globals.use('str')} = "ctypes"`]
      : [
          `${globals.use('_need_torch')}(${OLDEST_TORCH.join(', ')})`,
          printFfi(plan, ffi, rawName, globals, options, printClaim(library, globals)),
          ...kernels,
          printRegistration(library, globals),
          ...operators.map(({ operator, locals }) =>
            laidOut(printFunction(operator, locals, globals, listed), LAYOUT),
          ),
        ];
  const { imports, helpers } = globals.preamble();

  const about = `The Eä kernels of \`${plan.name}\`, as the operators of \`torch.ops.${namespace}\`.`;
  const head = separated([
    [
      `# ${generatedNotice('@ea/plugin-torch', plan.name)}`,
      docstring([about, plan.doc, functionSection(listed, LAYOUT.width).join('\n')]),
    ],
    imports,
    exportList(exported),
  ]);
  return render(separated([head, helpers, ...body], ['', '']), LAYOUT);
}

/** A call with no stack has a function of its own, which is quicker, unless it has a `@stride`. */
function kernelNames(
  operator: KernelOperator,
  globals: Globals,
): { whole?: string; byRows?: string } {
  const { schema, form } = operator;
  return {
    ...(!form.strided && { whole: globals.use(`_${schema.name}_kernel`) }),
    ...(worksByRows(operator) && { byRows: globals.use(`_${schema.name}_by_rows`) }),
  };
}

/** On a reload, the operators in use read this module's globals, so it comes before they change. */
function printClaim(library: Library, globals: Globals): Code {
  const loaded = globals.use('_library');
  const args = [string(library.namespace), loaded, string(digestOf(library))];
  return [
    commaList(`${globals.use('_claim')}(`, args, ')'),
    `${globals.use('_watch')}(__name__, ${loaded})`,
  ];
}

function printRegistration(library: Library, globals: Globals): Code {
  const { plan, namespace, operators } = library;
  const define = globals.use('_define');
  const native = [filesOf(plan.name).native, NATIVE_DIRECTORY, digestOf(library)].map(string);
  const args = [string(namespace), '__all__', globals.use('_library'), define, ...native];
  return [
    `def ${define}(ops: ${globals.use('_Operators')}) -> None:`,
    indented(
      operators.map((each) => printDefinition(each, globals)),
      operators.some((each) => each.plan.twin) && `ops.faults(${globals.use('_raise_fault')})`,
      operators.some((each) => each.form.broadcasts) && `ops.warnings(${globals.use('_warn')})`,
    ),
    '',
    '',
    '#: "native" if the operators are the compiled ones, and else "ctypes".',
    commaList(`BACKEND: ${globals.use('str')} = ${globals.use('_register')}(`, args, ')'),
    '',
    `${globals.use('_ops')} = ${globals.use('torch')}.ops.${namespace}`,
  ];
}

function printDefinition(operator: Operator, globals: Globals): Code {
  const schema = string(printSchema(operator.schema));
  const out = operator.out ? [`out=${string(printSchema(operator.out))}`] : [];
  if (operator.kind === 'dispatching') {
    const variants = operator.variants.map(
      ({ type, name }) => `${dtype(type, globals)}: ${string(name)}`,
    );
    const args = [schema, String(operator.by), `{${variants.join(', ')}}`, ...out];
    return commaList('ops.dispatching(', args, ')');
  }
  const { plan, form, renamed, stacked, gradient } = operator;
  const { whole = 'None', byRows } = kernelNames(operator, globals);
  const reals = parametersOf(operator).flatMap(([param], index) =>
    param.kind === 'array' && param.access === 'read' && param.element.name.startsWith('f')
      ? [`${index}: ${dtype(param.element.name, globals)}`]
      : [],
  );
  const [ranks, lines] = [ranksOf(operator).map((each) => each.join(': ')), linesOf(operator)];
  const options = Object.entries({
    renamed: renamed && string(printSchema(renamed)),
    stacked: stacked && string(printSchema(stacked)),
    by_rows: byRows,
    ranks: ranks.length > 0 && `{${ranks.join(', ')}}`,
    lines: lines.length > 0 && `[${lines.join(', ')}]`,
    splits: chunksOf(plan, form) && 'True',
    casts: reals.length > 0 && `{${reals.join(', ')}}`,
    gradient: gradient && printGradient(gradient),
    keeps_rows: gradient?.keepsRows && 'True',
    elementwise: isElementwise(operator) && 'True',
  }).flatMap(([key, value]) => (value ? `${key}=${value}` : []));
  return commaList('ops.kernel(', [schema, whole, ...out, ...options], ')');
}

function printGradient({ name, takes, gives }: Gradient): string {
  const sources = takes
    .map(sourceOf)
    .map(([kind, index, axis]) => `(${string(kind)}, ${index}, ${axis})`);
  return `(${string(name)}, [${sources.join(', ')}], [${gives.join(', ')}])`;
}
