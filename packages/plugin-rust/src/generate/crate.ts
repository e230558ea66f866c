import {
  archiveNames,
  failure,
  generatedNotice,
  indented,
  linkedSymbol,
  Namer,
  printToml,
  quote,
  render,
  separated,
  type GeneratedFile,
  type GenerateOptions,
  type Module,
} from '@ea/core';
import { posix } from 'node:path';
import { EDITION, LIBLOADING, RUST_VERSION } from '../versions';
import { moduleIdentifier } from './names';
import { readSupport } from './support';
import { block, call, isReserved, LAYOUT, stringLiteral } from './syntax';

const MARK = generatedNotice('@ea/plugin-rust');

/** A crate of such a name would clash with one that comes with Rust, or that it depends on. */
const TAKEN = new Set(['alloc', 'core', 'libloading', 'proc_macro', 'std', 'test']);

/** The nearest name to a project's that a crate can have. */
export function crateName(project: string): string {
  const name = project
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replace(/[^\w-]+/g, '-')
    .replace(/^-+|-+$/g, '');
  return isCrateName(name) ? name : `ea-${name || 'kernels'}`;
}

function isCrateName(name: string): boolean {
  const identifier = name.replaceAll('-', '_');
  return (
    /^[A-Za-z_]\w*$/.test(identifier) &&
    !name.startsWith('-') &&
    !isReserved(identifier) &&
    !TAKEN.has(identifier)
  );
}

/** A module's archive for each platform whose name starts with `platform`. */
export interface Archive {
  readonly platform: string;
  readonly module: string;
  /** From the crate's folder. */
  readonly path: string;
  /** How its symbols start. */
  readonly prefix: string;
}

/** Another file for a module, on the targets that meet a `cfg`. */
export interface Variant {
  readonly identifier: string;
  readonly path: string;
  readonly when: string;
}

/** What makes a crate of the modules' files, for the archives of whichever platform was compiled. */
export function assembleCrate(
  name: string,
  modules: readonly Module[],
  options?: GenerateOptions,
): GeneratedFile[] {
  if (options?.link !== 'static') return crateFiles(name, modules);
  const archives = modules.flatMap((module) =>
    Object.entries(archiveNames(module.library)).map(([platform, file]) => ({
      platform,
      module: module.name,
      path: posix.join(options.libraryDirectory, file),
      prefix: linkedSymbol(module, ''),
    })),
  );
  return crateFiles(name, modules, archives);
}

/** It declares no workspace, so that it can join that of a package which depends on it. */
export function crateFiles(
  name: string,
  modules: readonly Module[],
  archives?: readonly Archive[],
  variants: readonly Variant[] = [],
): GeneratedFile[] {
  if (!isCrateName(name)) {
    throw failure(`${quote(name)} cannot be the name of a crate`, {
      hint: `set the option \`crate\` to \`${crateName(name)}\``,
    });
  }
  const identifiers = modules.map((module) => moduleIdentifier(module.name)).sort();
  const root = `${new Namer(identifiers, isReserved).fresh('lib')}.rs`;
  const script = archives !== undefined && buildScript(archives);
  const toml = manifest(
    // Cargo would take the binding of `build.ea` for a build script.
    { name, version: '0.0.0', 'rust-version': RUST_VERSION, build: script && script.path },
    {
      lib: { path: root, test: false },
      ...(!script && { dependencies: { libloading: LIBLOADING } }),
    },
  );
  const lib = separated([
    `// ${MARK}`,
    '//! Bindings for Eä kernels, with a module for each kernel file.',
    ["// The names are the project's own.", '#![allow(non_snake_case, special_module_name)]'],
    identifiers.map((identifier) => [
      variants
        .filter((each) => each.identifier === identifier)
        .map(({ when, path }) =>
          call('#[cfg_attr(', [when, `path = ${stringLiteral(path)}`], ')]'),
        ),
      `pub mod ${identifier};`,
    ]),
  ]);
  return [
    { path: 'Cargo.toml', text: toml },
    { path: root, text: render(lib, LAYOUT) },
    ...(script ? [script] : []),
  ];
}

/** Its name has a hyphen, as no module's file does. */
function buildScript(archives: readonly Archive[]): GeneratedFile {
  const rows = archives.map(({ platform, module, path, prefix }) =>
    call('(', [platform, module, path, prefix].map(stringLiteral), '),'),
  );
  const code = separated([
    `// ${MARK}`,
    readSupport('linking.rs').replace(/^pub /m, '').split('\n'),
    block('fn main()', ['link(&[', indented(rows), ']);']),
  ]);
  return { path: 'link-kernels.rs', text: render(code, LAYOUT) };
}

/** A generated `Cargo.toml`, whose package is of the current edition. */
export function manifest(own: object, tables: Readonly<Record<string, unknown>>): string {
  return `# ${MARK}\n\n${printToml({ package: { ...own, edition: EDITION }, ...tables })}`;
}
