import {
  functionSection,
  generatedNotice,
  indented,
  laidOut,
  moduleSummary,
  plainSignature,
  planWithStacks,
  rawOnlyNote,
  render,
  separated,
  wrappersOf,
  type CallPlan,
  type Code,
  type GeneratedFile,
  type GenerateOptions,
  type Listed,
  type Module,
  type ModulePlan,
} from '@ea/core';
import { posix } from 'node:path';
import { printBackend, printDecorator } from './backend';
import { printBundling } from './bundling';
import type { Context } from './context';
import { Dtypes } from './dtypes';
import { printFfi } from './ffi';
import { printFunction } from './function';
import { Globals } from './globals';
import { moduleFileName, Names, parallelFormOf } from './names';
import { printNative } from './native';
import { NATIVE_DIRECTORY } from './native/layout';
import { pythonSupport } from './support';
import { docstring, exportList, LAYOUT, literal } from './syntax';

/** The module of a package that holds the support code of all its bindings. */
export const SHARED_MODULE = '_ea';

/** Given the folder of a package, the module goes there. Otherwise it holds its own helpers. */
export function printBinding(
  module: Module,
  options: GenerateOptions,
  folder?: string,
): GeneratedFile[] {
  const plan = planWithStacks(module);
  const names = new Names(plan);
  const { key, files } = printNative(plan, names);
  const code = printModule(plan, names, key, options, folder);
  const path = posix.join(folder ?? '.', moduleFileName(module.name));
  return [{ path, text: render(code, LAYOUT) }, ...(options.native ? files : [])];
}

function printModule(
  plan: ModulePlan,
  names: Names,
  key: string,
  options: GenerateOptions,
  folder: string | undefined,
): Code {
  const inPackage = folder !== undefined;
  const fromHere = (path: string): string =>
    inPackage && !posix.isAbsolute(path) ? posix.join(folder.replace(/[^/]+/g, '..'), path) : path;
  const libraryDirectory = fromHere(options.libraryDirectory);
  const globals = new Globals(names.visible(), pythonSupport());
  const dtypes = new Dtypes(names, globals);
  const ffi = names.isHidden(names.ffi) ? globals.use('_ffi') : names.ffi;
  const context: Context = { names, globals, ffi, dtype: (element) => dtypes.of(element) };

  const functions = plan.exports.flatMap((exported) =>
    exported.kind === 'call'
      ? printWrappers(exported, context).map((each) => laidOut(each, LAYOUT))
      : [],
  );
  const definitions = separated([
    dtypes.print(plan.structs),
    [
      printFfi(plan, ffi, (name) => names.export(name), globals, { libraryDirectory }),
      ffi !== names.ffi && `${names.ffi} = ${ffi}`,
    ],
    printBackend(plan, key, fromHere(NATIVE_DIRECTORY), context),
    printBundling(plan, inPackage, globals),
  ]);
  const ending = `${globals.use('_seal')}(${globals.use('globals')}(), ${globals.use('_library')})`;
  const forgetting = printForgetting(globals);
  const { imports, helpers } = inPackage
    ? { imports: globals.importsWith(`.${SHARED_MODULE}`), helpers: [] }
    : globals.preamble();

  const head = separated([
    [
      `# ${generatedNotice('@ea/plugin-python', plan.name)}`,
      docstring([
        plan.doc?.trim() || moduleSummary(plan.name),
        functionSection(signaturesOf(plan, names), LAYOUT.width).join('\n'),
        rawOnlyNote(plan, names.ffi, LAYOUT.width).join('\n'),
      ]),
    ],
    imports,
    exportList(names.public()),
    forgetting,
  ]);
  return separated([head, helpers, definitions, ...functions, ending], ['', '']);
}

/** It comes before every use of a builtin, so it cannot be a helper. */
function printForgetting(globals: Globals): Code {
  const [name, old] = [globals.use('_name'), globals.use('_old')];
  const namespace = `${globals.use('builtins')}.globals()`;
  return [
    '# On a reload: what only the last build exported is gone, and must not hide a builtin.',
    `for ${name}, ${old} in ${namespace}.get("__ea__", {}).items():`,
    indented([
      `if ${name} not in __all__ and ${namespace}.get(${name}) is ${old}:`,
      indented([`del ${namespace}[${name}]`]),
    ]),
  ];
}

function printWrappers(plan: CallPlan, context: Context): Code[] {
  const plain = wrappersOf(plan).map((form) => [
    printDecorator(plan, form, context),
    printFunction(plan, form, context),
  ]);
  const parallel = parallelFormOf(plan);
  return parallel ? [...plain, printFunction(plan, parallel, context)] : plain;
}

function signaturesOf({ exports }: ModulePlan, names: Names): Listed[] {
  const forms = exports.flatMap((each) =>
    each.kind === 'call' ? [wrappersOf(each), parallelFormOf(each) ?? []].flat() : [],
  );
  return forms.map((form) => {
    const { name, scope, split } = names.form(form);
    const listed = plainSignature(name, form, {
      param: (each) => scope.of(each),
      struct: (each) => names.struct(each),
      literal,
    });
    return split ? { ...listed, params: [...listed.params, `${split.threads}=None`] } : listed;
  });
}
