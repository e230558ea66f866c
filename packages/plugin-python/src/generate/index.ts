import {
  generatedNotice,
  moduleSummary,
  planFor,
  render,
  separated,
  wrappersOf,
  type CallPlan,
  type Code,
  type GeneratedFile,
  type GenerateOptions,
  type Module,
  type ModulePlan,
} from '@ea/core';
import { printBackend, printDecorator } from './backend';
import type { Context } from './context';
import { Dtypes } from './dtypes';
import { FEATURES } from './features';
import { printFfi } from './ffi';
import { printFunction } from './function';
import { Globals } from './globals';
import { moduleFileName, Names } from './names';
import { printNative } from './native';
import { pythonSupport } from './support';
import { docstring, exportList, LAYOUT } from './syntax';

/** `<name>.py`, which needs only NumPy and the library, and on request the C of its fast path. */
export function generate(module: Module, options: GenerateOptions): GeneratedFile[] {
  const plan = planFor(module, FEATURES);
  const names = new Names(plan);
  const { key, files } = printNative(plan, names);
  const text = render(printModule(plan, names, key, options), LAYOUT);
  return [{ path: moduleFileName(module.name), text }, ...(options.native ? files : [])];
}

function printModule(plan: ModulePlan, names: Names, key: string, options: GenerateOptions): Code {
  const globals = new Globals(names.visible(), pythonSupport());
  const dtypes = new Dtypes(names, globals);
  const ffi = names.isHidden(names.ffi) ? globals.use('_ffi') : names.ffi;
  const context: Context = { names, globals, ffi, dtype: (element) => dtypes.of(element) };

  const functions = plan.exports.flatMap((exported) =>
    exported.kind === 'call' ? printWrappers(exported, context) : [],
  );
  const definitions = separated([
    dtypes.print(plan.structs),
    [
      printFfi(plan, ffi, (name) => names.export(name), globals, options),
      ffi !== names.ffi && `${names.ffi} = ${ffi}`,
    ],
    printBackend(plan, key, context),
  ]);
  const { imports, helpers } = globals.preamble();

  const head = separated([
    [
      `# ${generatedNotice('@ea/plugin-python', plan.name)}`,
      docstring([plan.doc?.trim() || moduleSummary(plan.name)]),
    ],
    imports,
    exportList(names.public()),
  ]);
  return separated([head, helpers, definitions, ...functions], ['', '']);
}

function printWrappers(plan: CallPlan, context: Context): Code[] {
  const plain = wrappersOf(plan).map((form) => [
    printDecorator(plan, form, context),
    printFunction(plan, form, context),
  ]);
  return plan.parallel ? [...plain, printFunction(plan, plan.parallel.form, context)] : plain;
}
