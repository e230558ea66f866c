// The table of raw functions, and how it is filled: by loading the library, or by the linker.
import {
  archiveNames,
  cBySystem,
  cComment,
  cPacked,
  CPU_ERROR_SYMBOL,
  cRawFunction,
  cRawNotes,
  cString,
  folderMacro,
  indented,
  libraryNames,
  linkedSymbol,
  rawFunctionsOf,
  type Code,
  type GenerateOptions,
  type RawFunction,
} from '@ea/core';
import type { Names } from './names';
import { fill } from './support';

/** `state` names the variable that all translation units with this same header share. */
export function printFfi(names: Names, state: string, options: GenerateOptions): Code {
  const { module, table, ffi, load } = names;
  const functions = rawFunctionsOf(module);
  const declare = (declarator: string, { signature }: RawFunction): Code =>
    cRawFunction(declarator, signature, names.type, names.scope(signature.params));
  const members = functions.map((each) => [
    cComment(cRawNotes(each)),
    declare(`(*${names.member(each.exported.name, each.isTwin)})`, each),
  ]);
  const loading = options.link === 'static' ? 'linked' : 'loaded';
  const symbols = [...functions.map(({ symbol }) => cString(symbol)), 'NULL'];
  const linked = (symbol: string): string => linkedSymbol(module, symbol);
  const own = {
    linked: {
      ARCHIVES: cBySystem(archiveNames(module.library)),
      CPU_ERROR: linked(CPU_ERROR_SYMBOL),
      DECLARATIONS: functions.map((each) => declare(linked(each.symbol), each)),
      FUNCTIONS: functions[0] ? functions.map(({ symbol }) => `${linked(symbol)},`) : '0',
    },
    loaded: {
      STATE: state,
      FILES: cBySystem(libraryNames(module.library)),
      FINGERPRINT: module.fingerprint ? cString(module.fingerprint) : 'NULL',
      BUILT_IN: cString(options.libraryDirectory),
      FOLDER: folderMacro(module.name),
      SYMBOLS: cPacked('static const char* const symbols[] = {', symbols, '};'),
    },
  };
  return [
    cComment(['The C functions, which check nothing.']),
    [`typedef struct ${table} {`, indented(members[0] ? members : 'char none;'), `} ${table};`, ''],
    fill(`${loading}.h`, { TABLE: table, FFI: ffi, LOAD: load, ...own[loading] }, names),
  ];
}
