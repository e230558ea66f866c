import {
  archiveFileName,
  generatedNotice,
  laidOut,
  listFunctions,
  moduleSummary,
  planFor,
  rawOnlyNote,
  render,
  separated,
  wrappersOf,
  type Code,
  type GeneratedFile,
  type GenerateOptions,
  type Listed,
  type Module,
  type ModulePlan,
} from '@ea/core';
import { posix } from 'node:path';
import { docComment, section, userDoc } from './docs';
import { FEATURES } from './features';
import { printFfi, type ModuleOptions } from './ffi';
import { printFunction } from './function';
import { printAllowances } from './lints';
import { moduleIdentifier, Names } from './names';
import { printSupport } from './support';
import { LAYOUT } from './syntax';
import { printStruct, type Context } from './types';

/** `<name>.rs`, which needs only `libloading` and the library, or else just the archive. */
export function generate(module: Module, options: GenerateOptions): GeneratedFile[] {
  const files = generateModule(module, options);
  if (options.link !== 'static') return files;
  // Cargo does not watch what a `#[link]` names.
  const archive = posix.join(options.libraryDirectory, archiveFileName(module.library));
  return files.map((file) => ({ ...file, archive }));
}

export function generateModule(module: Module, options: ModuleOptions): GeneratedFile[] {
  const text = render(printModule(planFor(module, FEATURES), options), LAYOUT);
  return [{ path: `${moduleIdentifier(module.name)}.rs`, text }];
}

function printModule(plan: ModulePlan, options: ModuleOptions): Code {
  const names = new Names(plan);
  const helpers = new Set<string>();
  const helper = (name: string): string => {
    helpers.add(name);
    return `${names.support}::${name}`;
  };
  const context: Context = { plan, names, helper };
  const listed: Listed[] = [];
  const functions = plan.exports.flatMap((exported) =>
    exported.kind === 'call'
      ? wrappersOf(exported).map((form) =>
          laidOut(printFunction(exported, form, context, listed), LAYOUT),
        )
      : [],
  );
  const width = LAYOUT.width - '//! '.length;
  const contents = [
    listed.length > 0 ? ['```text', ...listFunctions(listed, width), '```'] : [],
    listed.length > 0
      ? ['Each has a `try_` form, which returns a `Result` and does not panic.']
      : [],
    rawOnlyNote(plan, names.ffi, width),
  ].filter((lines) => lines.length > 0);
  const about = [
    ...userDoc(plan.doc, moduleSummary(plan.name)),
    ...section('Functions', ...contents),
  ];
  return separated([
    `// ${generatedNotice('@ea/plugin-rust', plan.name)}`,
    docComment(about, '//!'),
    printAllowances(plan),
    printErrorTypes(names),
    ...plan.structs.map((struct) => printStruct(struct, context)),
    ...functions,
    printFfi(context, options),
    printSupport(names.support, helpers, options.link),
  ]);
}

function printErrorTypes({ support, error, errorKind }: Names): Code {
  const items = Object.entries({ CallError: error, CallErrorKind: errorKind }).map(([own, name]) =>
    own === name ? own : `${own} as ${name}`,
  );
  return ['#[allow(unused_imports)]', `pub use self::${support}::{${items.join(', ')}};`];
}
