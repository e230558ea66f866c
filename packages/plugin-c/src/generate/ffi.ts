// The table of raw functions, and how it is filled: by loading the library, or by the linker.
import {
  archiveFileName,
  cComment,
  cPacked,
  CPU_ERROR_SYMBOL,
  cRawFunction,
  cRawNotes,
  cString,
  folderMacro,
  indented,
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
  const { module, table } = names;
  const functions = rawFunctionsOf(module);
  const declare = (declarator: string, { signature }: RawFunction): Code =>
    cRawFunction(declarator, signature, names.type, names.scope(signature.params));
  const members = functions.map((each) => [
    cComment(cRawNotes(each)),
    declare(`(*${names.member(each.exported.name, each.isTwin)})`, each),
  ]);
  const linked = (symbol: string): string => linkedSymbol(module, symbol);
  const common = { TABLE: table, FFI: names.ffi, LOAD: names.load };
  return [
    cComment(['The C functions, which check nothing.']),
    [`typedef struct ${table} {`, indented(members[0] ? members : 'char none;'), `} ${table};`, ''],
    options.link === 'static'
      ? fill(
          'linked.h',
          {
            ...common,
            ARCHIVE: cString(archiveFileName(module.library)),
            CPU_ERROR: linked(CPU_ERROR_SYMBOL),
            DECLARATIONS: functions.map((each) => declare(linked(each.symbol), each)),
            FUNCTIONS: functions[0] ? functions.map(({ symbol }) => `${linked(symbol)},`) : '0',
          },
          names,
        )
      : fill(
          'loaded.h',
          {
            ...common,
            STATE: state,
            FILE: cString(module.library),
            FINGERPRINT: module.fingerprint ? cString(module.fingerprint) : 'NULL',
            BUILT_IN: cString(options.libraryDirectory),
            FOLDER: folderMacro(module.name),
            SYMBOLS: cPacked(
              'static const char* const symbols[] = {',
              [...functions.map(({ symbol }) => cString(symbol)), 'NULL'],
              '};',
            ),
          },
          names,
        ),
  ];
}
