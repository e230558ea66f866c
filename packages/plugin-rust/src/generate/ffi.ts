import {
  archiveNames,
  commaList,
  CPU_ERROR_SYMBOL,
  indented,
  libraryNames,
  linkedSymbol,
  separated,
  type BySystem,
  type Code,
  type ExportPlan,
  type GenerateOptions,
  type ModulePlan,
  type RawPointer,
  type RawType,
  type Signature,
  type TwinPlan,
} from '@ea/core';
import { docComment, paragraph, userDoc } from './docs';
import { namerOf, type Names } from './names';
import { block, call, fits, LAYOUT, stringLiteral } from './syntax';
import type { Context } from './types';

export interface ModuleOptions extends GenerateOptions {
  /** The crate's build script links any archive, so the module need not name it. */
  readonly inCrate?: boolean;
}

/** The module of raw function pointers, which are filled in once, on first use. */
export function printFfi(context: Context, options: ModuleOptions): Code {
  const { plan, names } = context;
  const fields = plan.exports.map((exported) => printField(exported, names));
  const twins = twinsOf(plan).map(({ name, twin }) => printPointer(name, twin.signature, names));
  const isStatic = options.link === 'static';
  return [
    '/// The raw C functions. They check nothing.',
    block(
      `pub mod ${names.ffi}`,
      separated([
        [
          `use super::${names.support}::${isStatic ? '{by_system, check_cpu}' : 'Library'};`,
          'use std::path::Path;',
          'use std::sync::OnceLock;',
        ],
        `pub use super::${names.support}::LoadError;`,
        [
          '/// A pointer to each export.',
          '#[derive(Clone, Copy, Debug)]',
          block('pub struct Functions', fields),
        ],
        'static FUNCTIONS: OnceLock<Functions> = OnceLock::new();',
        ...accessors(isStatic),
        ...(twins.length > 0 ? printTwins(twins) : []),
        isStatic ? printLinked(context, options) : printResolve(context, options),
      ]),
    ),
  ];
}

const LOADED = "Result<&'static Functions, LoadError>";

const accessors = (isStatic: boolean): Code[] => [
  [
    isStatic
      ? '/// Checks the CPU. After a success, no call fails for that reason.'
      : '/// Loads the library, unless it is loaded already. After a success, no call fails to load.',
    '///',
    '/// # Errors',
    '///',
    isStatic
      ? '/// If the kernels cannot run on this CPU.'
      : '/// If the library is missing, has another interface, or cannot run on this CPU.',
    '#[inline]',
    block(
      `pub fn load() -> ${LOADED}`,
      `FUNCTIONS.get().map_or_else(${isStatic ? 'resolve' : '|| resolve(None)'}, Ok)`,
    ),
  ],
  [
    isStatic
      ? '/// The same as [`load`]. The kernels are linked in, so the path is not used.'
      : '/// Loads the library from this file or folder, and from no other place.',
    '///',
    '/// # Errors',
    '///',
    isStatic ? '/// As [`load`].' : '/// As [`load`], and if another copy is in use already.',
    block(
      `pub fn load_from(${isStatic ? '_' : ''}path: impl AsRef<Path>) -> ${LOADED}`,
      isStatic ? 'load()' : 'resolve(Some(path.as_ref()))',
    ),
  ],
  [
    '/// The functions of the library, which is loaded on first use.',
    '///',
    '/// # Panics',
    '///',
    '/// If [`load`] fails.',
    '#[inline]',
    '#[must_use]',
    '#[track_caller]',
    block(
      "pub fn functions() -> &'static Functions",
      block('match load()', ['Ok(functions) => functions,', 'Err(error) => panic!("{error}"),']),
    ),
  ],
];

function twinsOf({ exports }: ModulePlan): { name: string; twin: TwinPlan }[] {
  return exports.flatMap((each) =>
    each.kind === 'call' && each.twin ? { name: each.name, twin: each.twin } : [],
  );
}

function printTwins(fields: Code): Code[] {
  return [
    [
      '/// The same kernels, with guards on what is not proven.',
      block('pub(super) struct Twins', fields),
    ],
    'static TWINS: OnceLock<Twins> = OnceLock::new();',
    [
      '#[inline]',
      block("pub(super) fn twins() -> Result<&'static Twins, LoadError>", [
        'load()?;',
        'Ok(TWINS.get().expect("they are loaded with the functions"))',
      ]),
    ],
  ];
}

/** rustfmt has several layouts for a list of long names, so it is told to leave this one. */
function printFiles({ linux, windows, macos }: BySystem<string>): Code {
  return [
    '#[rustfmt::skip]',
    `const FILES: [&str; 3] = [${[linux, windows, macos].map(stringLiteral).join(', ')}];`,
    '',
  ];
}

function printResolve({ plan, names }: Context, { libraryDirectory }: GenerateOptions): Code {
  const fingerprint = plan.fingerprint ? `Some(${stringLiteral(plan.fingerprint)})` : 'None';
  const place = ['FILES', stringLiteral(libraryDirectory)];
  const lookUp = (name: string, symbol: string): string =>
    `${names.export(name)}: library.get(${stringLiteral(symbol)})?,`;
  const lookUps = plan.exports.map(({ name }) => lookUp(name, name));
  const twins = twinsOf(plan).map(({ name, twin }) => lookUp(name, twin.symbol));
  return [
    printFiles(libraryNames(plan.library)),
    '#[cold]',
    block(`fn resolve(path: Option<&Path>) -> ${LOADED}`, [
      call('let library = Library::load(', ['path', ...place, fingerprint], ')?;'),
      lookUps.length === 0
        ? 'let functions = Functions {};'
        : [
            "// SAFETY: Each field has its export's signature, and the library is kept.",
            block('let functions = unsafe', block('Functions', lookUps), ';'),
          ],
      twins.length > 0 && [
        "// SAFETY: So has each of these its twin's.",
        block('let twins = unsafe', block('Twins', twins), ';'),
      ],
      'library.keep()?;',
      twins.length > 0 && 'TWINS.get_or_init(|| twins);',
      'Ok(FUNCTIONS.get_or_init(|| functions))',
    ]),
  ];
}

function printLinked({ plan, names }: Context, { inCrate }: ModuleOptions): Code {
  const exports = plan.exports.map(({ name, signature }) => ({ name, symbol: name, signature }));
  const twins = twinsOf(plan).map(({ name, twin }) => ({ name, ...twin }));
  const rename = (symbol: string): Code =>
    inCrate && `#[link_name = concat!(env!("EA_PREFIX_${plan.name}"), ${stringLiteral(symbol)})]`;
  const declarations = [...exports, ...twins].map(({ symbol, signature }) => {
    const { params, result } = spell(signature, names);
    return [rename(symbol), commaList(`fn ${linkedSymbol(plan, symbol)}(`, params, `)${result};`)];
  });
  const fields = (all: typeof exports): string[] =>
    all.map(({ name, symbol }) => `${names.export(name)}: ${linkedSymbol(plan, symbol)},`);
  const check = linkedSymbol(plan, CPU_ERROR_SYMBOL);
  const archives = archiveNames(plan.library);
  const archive = archives.linux;
  const [, stem] = /^lib(\w+)\.a$/.exec(archive) ?? [];
  const link = stem
    ? [`name = ${stringLiteral(stem)}`, 'kind = "static"']
    : [`name = ${stringLiteral(archive)}`, 'kind = "static"', 'modifiers = "+verbatim"'];
  return [
    '// If the linker misses these, the archive is of another interface.',
    !inCrate && call('#[link(', link, ')]'),
    block('unsafe extern "C"', [
      rename(CPU_ERROR_SYMBOL),
      `fn ${check}() -> *const std::ffi::c_char;`,
      declarations,
    ]),
    '',
    printFiles(archives),
    '#[cold]',
    block(`fn resolve() -> ${LOADED}`, [
      '// SAFETY: The linker step defines it as that function.',
      (room) => {
        const args = [check, 'by_system(FILES)'];
        const line = `unsafe { check_cpu(${args.join(', ')}) }?;`;
        return fits(line, args, room) ? line : block('unsafe', call('check_cpu(', args, ')'), '?;');
      },
      twins.length > 0 && block('TWINS.get_or_init(|| Twins', fields(twins), ');'),
      exports.length > 0
        ? block('Ok(FUNCTIONS.get_or_init(|| Functions', fields(exports), '))')
        : 'Ok(FUNCTIONS.get_or_init(|| Functions {}))',
    ]),
  ];
}

function printField(exported: ExportPlan, names: Names): Code {
  const summary = `The export \`${exported.name}\`.`;
  return [
    docComment([
      ...(exported.kind === 'raw'
        ? [...userDoc(exported.doc, summary), paragraph(exported.reason)]
        : [[summary]]),
      returnsBool(exported.signature)
        ? ['Its result is a `bool` of which only the lowest bit is defined.']
        : [],
    ]),
    printPointer(exported.name, exported.signature, names),
  ];
}

function returnsBool({ returns }: Signature): boolean {
  return returns?.kind === 'primitive' && returns.name === 'bool';
}

function spell(signature: Signature, names: Names): { params: string[]; result: string } {
  const { params, returns } = signature;
  const scope = namerOf(params);
  return {
    params: params.map((param) => `${scope.of(param.name)}: ${rawType(param.type, names)}`),
    result: returns ? ` -> ${returnsBool(signature) ? 'u8' : rawType(returns, names)}` : '',
  };
}

function printPointer(name: string, signature: Signature, names: Names): Code {
  const { params: typed, result } = spell(signature, names);
  const field = `pub ${names.export(name)}:`;
  const type = `unsafe extern "C" fn(${typed.join(', ')})${result},`;
  // rustfmt moves the type to a line of its own before it breaks the parameters.
  return (room) =>
    type.length <= room - LAYOUT.indent.length && field.length + 1 + type.length > room
      ? [field, indented(type)]
      : commaList(`${field} unsafe extern "C" fn(`, typed, `)${result},`);
}

function rawType(type: RawType | RawPointer['to'], names: Names): string {
  switch (type.kind) {
    case 'pointer':
      return `*${type.mutable ? 'mut' : 'const'} ${rawType(type.to, names)}`;
    case 'opaque':
      return 'std::ffi::c_void';
    case 'struct':
      return `super::${names.element(type)}`;
    case 'primitive':
      return names.element(type);
  }
}
