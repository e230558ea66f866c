// How a header gets at its kernels: by loading the shared library, or by being linked with the archive.
import {
  archiveNames,
  cBySystem,
  cComment,
  CPU_ERROR_SYMBOL,
  cString,
  folderMacro,
  indented,
  libraryNames,
  linkedSymbol,
  type Code,
  type GenerateOptions,
  type ModulePlan,
  type Signature,
} from '@ea/core';
import type { Names } from './names';
import { packed } from './syntax';

/** One of the raw functions. */
export interface Member {
  readonly member: string;
  readonly symbol: string;
  readonly signature: Signature;
}

export function printLoader(
  plan: ModulePlan,
  names: Names,
  members: readonly Member[],
  { libraryDirectory }: GenerateOptions,
): Code {
  const { detail, ffi, load, table } = names;
  const macro = folderMacro(plan.name);
  const wanted = [
    `.file = ${detail}::eac_choose(${cBySystem(libraryNames(plan.library))}),`,
    `.fingerprint = ${plan.fingerprint ? cString(plan.fingerprint) : 'nullptr'},`,
    `.built_in = ${cString(libraryDirectory)},`,
    '.path = path,',
    `#ifdef ${macro}`,
    `.folder = ${macro},`,
    '#else',
    '.header = __FILE__,',
    '#endif',
  ];
  const fill = [
    `${detail}::Library library({`,
    indented(wanted),
    '});',
    `${table} found{};`,
    members.map(({ member, symbol }) =>
      packed('library.resolve(', [`found.${member}`, cString(symbol)], ');'),
    ),
    'if (kept == nullptr) {',
    indented('kept = library.keep();'),
    '} else {',
    indented('library.check_is(kept);'),
    '}',
    'return found;',
  ];
  return [
    printFinder(detail, table, 'const char* path, void*& kept', fill),
    cComment([
      'Loads the library from this file or folder, and from no other place. Call it before any wrapper.',
      '',
      '@throws std::runtime_error if that fails, or if another copy is in use already.',
    ]),
    `inline const ${table}& ${load}(const char* path) {`,
    indented(
      'static void* kept = nullptr;',
      `static const ${table} functions = ${detail}::find_functions(path, kept);`,
      `if (path != nullptr) ${detail}::find_functions(path, kept);`,
      'return functions;',
    ),
    '}',
    '',
    cComment([
      'Loads the library on first use, from any thread. Every wrapper calls this; call it yourself',
      'to fail early.',
      '',
      '@throws std::runtime_error if the library is missing or stale. The next call tries again.',
    ]),
    `inline const ${table}& ${ffi}() { return ${load}(nullptr); }`,
  ];
}

export function printLinked(
  plan: ModulePlan,
  { detail, ffi, load, table }: Names,
  members: readonly Member[],
  declare: (name: string, signature: Signature) => Code,
): Code {
  const linked = (symbol: string): string => linkedSymbol(plan, symbol);
  const archive = `${detail}::eac_choose(${cBySystem(archiveNames(plan.library))})`;
  const fill = [
    packed(`${detail}::check_cpu(`, [`${linked(CPU_ERROR_SYMBOL)}()`, archive], ');'),
    `${table} found{};`,
    members.map(({ member, symbol }) => `found.${member} = ${linked(symbol)};`),
    'return found;',
  ];
  return [
    '// If the linker misses these, the archive is not linked, or is of another interface.',
    'extern "C" {',
    `const char* ${linked(CPU_ERROR_SYMBOL)}();`,
    members.map(({ symbol, signature }) => declare(linked(symbol), signature)),
    '}',
    '',
    printFinder(detail, table, '', fill),
    cComment([
      'Checks the CPU on first use. Every wrapper calls this; call it yourself to fail early.',
      '',
      '@throws std::runtime_error if this CPU cannot run the kernels.',
    ]),
    `inline const ${table}& ${ffi}() {`,
    indented(`static const ${table} functions = ${detail}::find_functions();`, 'return functions;'),
    '}',
    '',
    cComment(['The kernels are linked in, so the path is not used.']),
    `inline const ${table}& ${load}(const char*) { return ${ffi}(); }`,
  ];
}

/** Out of line, so that all that is left in a wrapper is the test of the guard. */
function printFinder(detail: string, table: string, params: string, body: Code): Code {
  return [
    `namespace ${detail} {`,
    `[[gnu::cold, gnu::noinline]] inline ${table} find_functions(${params}) {`,
    indented(body),
    '}',
    `}  // namespace ${detail}`,
    '',
  ];
}
