// The fixed code that the bindings for C and for C++ both hold: the loader, and checked arithmetic.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Code } from '../print/code';
import { ROOT } from '../root';

const FILES = ['choose.h', 'system.h', 'library.h', 'overflow.h'];

/** The text of each file, for `cHelpersIn`. The name of every helper starts with `eac_`. */
export function sharedC(): string[] {
  return FILES.map((file) =>
    read(file).replace('#include "declarations.h"', '#include <dlfcn.h>\n#include <sys/stat.h>'),
  );
}

/** The lines that include these headers. Windows has declarations in place of the loader's two. */
export function cIncludes(headers: readonly string[]): Code {
  const portable = [...new Set(headers)].filter((each) => !/^(dlfcn|sys\/stat)\.h$/.test(each));
  return [
    portable.sort().map((header) => `#include <${header}>`),
    headers.includes('dlfcn.h') && ['', read('declarations.h').trimEnd().split('\n')],
  ];
}

function read(file: string): string {
  const path = join(ROOT, 'support/bindings', file);
  return readFileSync(path, 'utf8').replaceAll('\r\n', '\n');
}
