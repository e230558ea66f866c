import {
  commaList,
  indented,
  separated,
  type Code,
  type ExportPlan,
  type GenerateOptions,
  type RawPointer,
  type RawType,
} from '@ea/core';
import { docComment, paragraph, userDoc } from './docs';
import { namerOf, type Names } from './names';
import { block, call, LAYOUT, stringLiteral } from './syntax';
import type { Context } from './types';

/** The module of raw function pointers, which are looked up once, on first use. */
export function printFfi(context: Context, options: GenerateOptions): Code {
  const { plan, names } = context;
  const fields = plan.exports.map((exported) => printField(exported, names));
  return [
    '/// The raw C functions. They check nothing.',
    block(
      `pub mod ${names.ffi}`,
      separated([
        [`use super::${names.support}::Library;`, 'use std::sync::OnceLock;'],
        `pub use super::${names.support}::LoadError;`,
        [
          '/// A pointer to each export.',
          '#[derive(Clone, Copy, Debug)]',
          block('pub struct Functions', fields),
        ],
        'static FUNCTIONS: OnceLock<Functions> = OnceLock::new();',
        ...ACCESSORS,
        printResolve(context, options),
      ]),
    ),
  ];
}

const ACCESSORS: readonly Code[] = [
  [
    '/// Loads the library, unless it is loaded already. After a success, no call fails to load.',
    '///',
    '/// # Errors',
    '///',
    '/// If the library is missing, has another interface, or cannot run on this CPU.',
    '#[inline]',
    block(
      "pub fn load() -> Result<&'static Functions, LoadError>",
      'FUNCTIONS.get().map_or_else(resolve, Ok)',
    ),
  ],
  [
    '/// The functions of the library, which is loaded on first use.',
    '///',
    '/// # Panics',
    '///',
    '/// If [`load`] fails.',
    '#[inline]',
    '#[track_caller]',
    block(
      "pub fn functions() -> &'static Functions",
      block('match load()', ['Ok(functions) => functions,', 'Err(error) => panic!("{error}"),']),
    ),
  ],
];

function printResolve({ plan, names }: Context, { libraryDirectory }: GenerateOptions): Code {
  const fingerprint = plan.fingerprint ? `Some(${stringLiteral(plan.fingerprint)})` : 'None';
  const place = [plan.library, libraryDirectory].map(stringLiteral);
  const lookUps = plan.exports.map(
    ({ name }) => `${names.export(name)}: library.get(${stringLiteral(name)})?,`,
  );
  return [
    '#[cold]',
    block("fn resolve() -> Result<&'static Functions, LoadError>", [
      call('let library = Library::load(', [...place, fingerprint], ')?;'),
      lookUps.length === 0
        ? 'let functions = Functions {};'
        : [
            "// SAFETY: Each field has its export's signature, and the library is kept.",
            block('let functions = unsafe', block('Functions', lookUps), ';'),
          ],
      'library.keep();',
      'Ok(FUNCTIONS.get_or_init(|| functions))',
    ]),
  ];
}

function printField(exported: ExportPlan, names: Names): Code {
  const { params, returns } = exported.signature;
  const scope = namerOf(params);
  const returnsBool = returns?.kind === 'primitive' && returns.name === 'bool';
  const result = returns ? ` -> ${returnsBool ? 'u8' : rawType(returns, names)}` : '';
  const field = `pub ${names.export(exported.name)}:`;
  const typed = params.map((param) => `${scope.of(param.name)}: ${rawType(param.type, names)}`);
  const type = `unsafe extern "C" fn(${typed.join(', ')})${result},`;
  const summary = `The export \`${exported.name}\`.`;
  return [
    docComment([
      ...(exported.kind === 'raw'
        ? [...userDoc(exported.doc, summary), paragraph(exported.reason)]
        : [[summary]]),
      returnsBool ? ['Its result is a `bool` of which only the lowest bit is defined.'] : [],
    ]),
    // rustfmt moves the type to a line of its own before it breaks the parameters.
    (room) =>
      type.length <= room - LAYOUT.indent.length && field.length + 1 + type.length > room
        ? [field, indented(type)]
        : commaList(`${field} unsafe extern "C" fn(`, typed, `)${result},`),
  ];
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
