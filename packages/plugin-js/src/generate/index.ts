import {
  commaList,
  generatedNotice,
  indented,
  laidOut,
  libraryNames,
  planFor,
  render,
  separated,
  wrappersOf,
  type Code,
  type GeneratedFile,
  type GenerateOptions,
  type Module,
  type StructLayout,
} from '@ea/core';
import { printAddon } from './addon';
import { LIBRARY } from './call';
import { elementOf, type Context } from './context';
import { printDeclarations } from './declarations';
import { printFaultFunction } from './faults';
import { FEATURES } from './features';
import { Wrapper } from './function';
import { addonFileName, addonSourcePath, NATIVE_DIRECTORY, PLUGIN, SUPPORT_FILE } from './layout';
import { fieldNames, Names } from './names';
import { printHelpers } from './support';
import { block, LAYOUT, stringLiteral } from './syntax';
import { printWasm } from './wasm';

export interface ModuleOptions extends GenerateOptions {
  /** It imports the support code that a package's modules share, and holds no copy. */
  readonly inPackage?: boolean;
  /** In a package that is shipped: the folders that each hold one platform's addons and libraries. */
  readonly platformFolders?: readonly string[];
}

/** `<name>.mjs`, which needs no other file, and its declarations. */
export function generate(given: Module, options: ModuleOptions): GeneratedFile[] {
  const wasm = options.embedded?.(given, 'wasm');
  // A `#[cfg]` may give this machine's library other exports. It then does not fit, and is not used.
  const plan = planFor(wasm?.module ?? given, FEATURES);
  const names = new Names(plan);
  const addon = printAddon(plan);
  const helpers = new Set<string>();
  const helper = (name: string): string => {
    helpers.add(name);
    return `$.${name}`;
  };
  const context: Context = { plan, names, helper };
  const calls = plan.exports.filter((each) => each.kind === 'call');
  const declared = (name: string): string =>
    `/** @type {typeof import('./${plan.name}.mjs').${name}} */`;

  const body = [
    printLoading(
      libraryNames(given.library).linux,
      addon.key,
      wasm !== undefined,
      options,
      context,
    ),
    ...plan.structs.map((struct) => printStruct(struct, declared, context)),
    ...calls.flatMap((exported) =>
      wrappersOf(exported).map((form) =>
        laidOut(new Wrapper(exported, form, context).print(declared), LAYOUT),
      ),
    ),
    printMemory(declared, context),
    calls.some(({ twin }) => twin) && printFaultFunction(),
    wasm && block('function $wasm()', printWasm(wasm.content, context)),
  ];
  const notice = `// ${generatedNotice(PLUGIN, plan.name)}`;
  const code = separated([
    [notice, `// ${plan.name}.d.mts has the types and the documentation.`],
    options.inPackage ? `import * as $ from './${SUPPORT_FILE}';` : 'const $ = $support();',
    ...body,
    !options.inPackage &&
      block('function $support()', printHelpers(helpers), '', [
        commaList('return {', [...helpers].sort(), '};'),
      ]),
  ]);
  const declarations = separated([notice, printDeclarations(plan, names)]);
  return [
    { path: `${plan.name}.mjs`, text: render(code, LAYOUT) },
    { path: `${plan.name}.d.mts`, text: render(declarations, LAYOUT) },
    ...(options.native ? [{ path: addonSourcePath(plan.name), text: addon.text }] : []),
  ];
}

function printLoading(
  library: string,
  key: string,
  hasWasm: boolean,
  { libraryDirectory, platformFolders }: ModuleOptions,
  { plan, helper }: Context,
): Code {
  const folders =
    platformFolders?.map((folder) => [folder, folder]) ??
    ['.', NATIVE_DIRECTORY].map((folder) => [folder, libraryDirectory]);
  const pairs = folders.map((pair) => `[${pair.map(stringLiteral).join(', ')}]`);
  return [
    'let $url;',
    'try {',
    indented('$url = import.meta.url;'),
    '} catch {',
    indented(
      '// A bundle may have no `import.meta`. This tells the bundler that that is expected.',
    ),
    '}',
    '',
    `const ${LIBRARY} = ${helper('load')}(`,
    indented(
      `${stringLiteral(plan.name)},`,
      '{',
      indented(
        'url: $url,',
        `addon: ${stringLiteral(addonFileName(plan.name))},`,
        `key: '${key}',`,
        `library: ${stringLiteral(library)},`,
        commaList('folders: [', pairs, '],'),
        `isPackaged: ${String(platformFolders !== undefined)},`,
      ),
      '},',
      hasWasm ? '$wasm(),' : 'undefined,',
    ),
    ');',
  ];
}

function printStruct(
  struct: StructLayout,
  declared: (name: string) => string,
  context: Context,
): Code {
  const { name, size, alignment } = struct;
  const scope = fieldNames(struct);
  const fields = struct.fields.map((field) => {
    const type = elementOf(field.type, context);
    return `[${stringLiteral(scope.of(field.name))}, ${field.offset}, ${type}]`;
  });
  const [own, array] = [
    elementOf({ kind: 'struct', name }, context),
    context.names.structArray(name),
  ];
  const head = [stringLiteral(name), stringLiteral(array), size, alignment].join(', ');
  return [
    commaList(`const ${own} = ${context.helper('struct')}(${head}, [`, fields, ']);'),
    '',
    declared(array),
    `export const ${array} = ${own}.Class;`,
  ];
}

function printMemory(declared: (name: string) => string, { names, helper }: Context): Code {
  const { alloc, free, release, backend } = names.own;
  return separated([
    `export const ${backend} = ${LIBRARY}.backend;`,
    [
      declared(alloc),
      block(
        `export function ${alloc}(type, length)`,
        `return ${helper('alloc')}(${LIBRARY}.backend, type, length);`,
      ),
    ],
    [
      `export const ${free} = ${helper('free')};`,
      `export const ${release} = ${helper('release')};`,
    ],
  ]);
}
