import { helpersFor, separated, type Code, type Helper } from '@ea/core';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { namesIn } from './syntax';

interface CppHelper extends Helper {
  readonly lines: readonly string[];
  /** Those of its file. */
  readonly includes: readonly string[];
}

export interface Support {
  /** As in `#include <span>`: `span`. */
  readonly includes: readonly string[];
  /** Definitions for a namespace of the caller's choice. */
  readonly code: Code;
}

const FILES = ['library.hpp', 'checks.hpp', 'arrays.hpp'];

let helpers: readonly CppHelper[] | undefined;

/**
 * The support code that `code` uses through `namespace`. Each binding has a copy of its own, so
 * that headers from different versions never have to agree.
 */
export function supportFor(code: Code, namespace: string): Support {
  helpers ??= FILES.flatMap(readHelpers);
  const prefix = `${namespace}::`;
  const wanted = [...namesIn(code)].filter((name) => name.startsWith(prefix));
  const used = helpersFor(
    wanted.map((name) => name.slice(prefix.length)),
    helpers,
  );
  return {
    includes: [...new Set(used.flatMap(({ includes }) => includes))],
    code: separated(used.map(({ lines }) => lines)),
  };
}

/** After its includes, a support file holds definitions that each start with a doc comment. */
function readHelpers(file: string): CppHelper[] {
  const source = readFileSync(join(__dirname, '../../support', file), 'utf8');
  const [head = '', ...pieces] = source.replaceAll('\r\n', '\n').split(/^(?=\/\*\*)/m);
  const includes = head.match(/(?<=^#include <).*(?=>)/gm) ?? [];
  return pieces.map((piece) => {
    const name = /(?<=^(?:class|struct|using) )\w+|(?<=^[a-z[].* )\w+(?=\()/m.exec(piece)?.[0];
    if (!name) throw new Error(`a piece of ${file} defines nothing`);
    const lines = piece.trimEnd().split('\n');
    return { name, lines, includes, uses: [...namesIn(lines)] };
  });
}
