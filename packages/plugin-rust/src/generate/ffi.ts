import {
  commaList,
  indented,
  separated,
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
import { block, call, LAYOUT, stringLiteral } from './syntax';
import type { Context } from './types';

/** The module of raw function pointers, which are looked up once, on first use. */
export function printFfi(context: Context, options: GenerateOptions): Code {
  const { plan, names } = context;
  const fields = plan.exports.map((exported) => printField(exported, names));
  const twins = twinsOf(plan).map(({ name, twin }) => printPointer(name, twin.signature, names));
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
        ...(twins.length > 0 ? printTwins(twins) : []),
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
      '#[track_caller]',
      block("pub(super) fn twins() -> &'static Twins", [
        'functions();',
        'TWINS.get().expect("they are loaded with the functions")',
      ]),
    ],
  ];
}

function printResolve({ plan, names }: Context, { libraryDirectory }: GenerateOptions): Code {
  const fingerprint = plan.fingerprint ? `Some(${stringLiteral(plan.fingerprint)})` : 'None';
  const place = [plan.library, libraryDirectory].map(stringLiteral);
  const lookUp = (name: string, symbol: string): string =>
    `${names.export(name)}: library.get(${stringLiteral(symbol)})?,`;
  const lookUps = plan.exports.map(({ name }) => lookUp(name, name));
  const twins = twinsOf(plan).map(({ name, twin }) => lookUp(name, twin.symbol));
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
      twins.length > 0 && [
        "// SAFETY: So has each of these its twin's.",
        block('let twins = unsafe', block('Twins', twins), ';'),
        'TWINS.get_or_init(|| twins);',
      ],
      'library.keep();',
      'Ok(FUNCTIONS.get_or_init(|| functions))',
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

function printPointer(name: string, signature: Signature, names: Names): Code {
  const { params, returns } = signature;
  const scope = namerOf(params);
  const result = returns ? ` -> ${returnsBool(signature) ? 'u8' : rawType(returns, names)}` : '';
  const field = `pub ${names.export(name)}:`;
  const typed = params.map((param) => `${scope.of(param.name)}: ${rawType(param.type, names)}`);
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
