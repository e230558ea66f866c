import { helpersFor, separated, type Code, type Helper } from '@ea/core';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { printFaultSupport } from './faults';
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

const FILES = ['cpu.hpp', 'library.hpp', 'checks.hpp', 'arrays.hpp'];

let helpers: readonly CppHelper[] | undefined;

/**
 * The support code that `code` uses through `namespace`. Each binding has a copy of its own, so
 * that headers from different versions never have to agree.
 */
export function supportFor(code: Code, namespace: string): Support {
  helpers ??= [...FILES.map(readFile), printFaultSupport()].flatMap(helpersIn);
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

function readFile(file: string): string {
  return readFileSync(join(__dirname, '../../support', file), 'utf8');
}

/** After its includes, a support file holds definitions that each start with a doc comment. */
function helpersIn(source: string): CppHelper[] {
  const [head = '', ...pieces] = source.replaceAll('\r\n', '\n').split(/^(?=\/\*\*)/m);
  const includes = head.match(/(?<=^#include <).*(?=>)/gm) ?? [];
  return pieces.map((piece) => {
    const name = /(?<=^(?:class|struct|using) )\w+|(?<=^[a-z[].* )\w+(?=\()/m.exec(piece)?.[0];
    if (!name) throw new Error(`this support code defines nothing: ${piece}`);
    const lines = piece.trimEnd().split('\n');
    return { name, lines, includes, uses: [...namesIn(lines)] };
  });
}
