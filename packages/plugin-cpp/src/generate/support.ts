import { cHelpersIn, cNamesIn, helpersFor, separated, type CHelper, type Code } from '@ea/core';
import { sharedC } from '@ea/core/toolchain';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../root';
import { printFaultSupport } from './faults';

export interface Support {
  /** As in `#include <span>`: `span`. */
  readonly includes: readonly string[];
  /** Definitions for a namespace of the caller's choice. */
  readonly code: Code;
}

const FILES = ['cpu.hpp', 'library.hpp', 'checks.hpp', 'arrays.hpp'];

const DEFINED = /(?<=^(?:class|struct|using) )\w+|(?<=^[a-z[].* )\w+(?=\()/m;

let helpers: readonly CHelper[] | undefined;

/**
 * The support code that `code` uses through `namespace`. Each binding has a copy of its own, so
 * that headers from different versions never have to agree.
 */
export function supportFor(code: Code, namespace: string): Support {
  helpers ??= [
    ...sharedC().flatMap((source) => cHelpersIn(asCpp(source), /\beac_\w+/)),
    ...[...FILES.map(readFile), printFaultSupport()].flatMap((source) =>
      cHelpersIn(source, DEFINED),
    ),
  ];
  const prefix = `${namespace}::`;
  const wanted = [...cNamesIn(code)].filter((name) => name.startsWith(prefix));
  const used = helpersFor(
    wanted.map((name) => name.slice(prefix.length)),
    helpers,
  );
  return {
    includes: [...new Set(used.flatMap(({ includes }) => includes))],
    code: separated(used.map(({ lines }) => lines)),
  };
}

/** In a namespace, C's own names need their `::`: a module `memcpy` is the namespace `ea::memcpy`. */
function asCpp(source: string): string {
  return source
    .replaceAll('static inline', 'inline')
    .replaceAll('#include <stdbool.h>\n', '')
    .replace(/\bNULL\b/g, 'nullptr')
    .replace(/\b(?!eac_|va_|S_IS|defined|sizeof)[a-z]\w*(?=\()/gi, '::$&')
    .replace(/\b(size_t|u?int64_t|va_list|(?<=struct )stat)\b/g, '::$&');
}

function readFile(file: string): string {
  return readFileSync(join(ROOT, 'support', file), 'utf8');
}
