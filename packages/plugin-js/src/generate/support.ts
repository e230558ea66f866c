import { helpersFor, separated, type Code, type Helper } from '@ea/core';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../root';

/** Each comes after those whose constants it needs as it loads. */
const FILES = [
  ...['views', 'integers', 'elements', 'arrays', 'structs', 'record'],
  ...['heap', 'alloc', 'copies', 'printf', 'wasm', 'native', 'library'],
];

interface Piece extends Helper {
  readonly text: string;
}

export function readOwnFile(path: string): string {
  return readFileSync(join(ROOT, path), 'utf8').replaceAll('\r\n', '\n');
}

let pieces: readonly Piece[] | undefined;

/** After its imports, a support file holds definitions that each start with a doc comment. */
function allPieces(): readonly Piece[] {
  return (pieces ??= FILES.flatMap((file) =>
    readOwnFile(`support/${file}.mjs`)
      .split(/\n\n(?=\/\*\*)/)
      .slice(1)
      .map((piece) => {
        const text = piece.trimEnd();
        const [, value, type] =
          /^(?:export )?(?:function|const) (\w+)|@typedef \{[^]*?\} (\w+)(?: \*\/)?$/m.exec(text) ??
          [];
        // Of a comment, only the types count.
        const code = text.replace(/\/\*\*[^]*?\*\//g, (comment) =>
          (comment.match(/\b[A-Z][a-z]+\b(?! [a-z])/g) ?? []).join(' '),
        );
        const uses = code.replace(/\/\/ .*|'.*?'|(?<!\.)\.\w+/g, ' ').match(/\w+/g) ?? [];
        return { name: value ?? type ?? '', uses, text };
      }),
  ));
}

/** The body of a function that returns the wanted helpers. */
export function printHelpers(wanted: ReadonlySet<string>): Code {
  const texts = helpersFor(wanted, allPieces()).map(({ text }) => text.replace(/^export /m, ''));
  return separated(texts.map((text) => text.split('\n')));
}

/** All of it, as the module that those of a package share. */
export function printSharedSupport(): Code {
  return separated(allPieces().map(({ text }) => text.split('\n')));
}
