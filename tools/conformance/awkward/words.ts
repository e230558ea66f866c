import { isReservedInEa } from '@ea/core';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGES, ROOT } from '../../testing/repository';
import { SAMPLE } from '../fixtures';

const CLOSERS = ['"""', "'''", '"', "'", '*/', '/*', '//', '#', '```', ']]', '[[', ')"', ';'];
const ESCAPES = ['\\', '\\n', '\\u', '\\N{', '??/', '<b>', '&amp;'];
const SUBSTITUTIONS = ['`id`', '$(id)', '${HOME}', '$<1:x>', '{0}', '{', '}', '%s', '%n'];
const CODE = [
  '#error text became code',
  'compile_error!("text became code");',
  'raise SystemExit(1)',
  'message(FATAL_ERROR x)',
  '# type: ignore',
  'coding: latin-1',
];
const CHARACTERS = ['    ', '\t', '\f', '\u2028', '\u0085', '\u202e', '\u001b', 'é', '日本', '🙂'];

/** Each would end a comment or a string, or run, in some language or shell. */
export const FRAGMENTS = [...CLOSERS, ...ESCAPES, ...SUBSTITUTIONS, ...CODE, ...CHARACTERS];

const KEYWORDS = `abstract alignas and as assert async auto await become box break case catch char class concept
  continue crate def default del delete do double dyn elif enum except explicit extern final finally float fn friend
  from gen global goto impl import inline int is lambda linux long loop macro match mod module move namespace new None
  nonlocal not NULL operator or pass priv private pub raise ref register requires Self self short signed sizeof static
  super switch template this throw trait True try type typedef typeof union unix unsafe unsigned use using virtual void
  volatile where with xor yield __init__ __name__ __all__ __file__ __debug__ __LINE__ __func__ _Bool EOF errno stdin`;

/** Eä's intrinsics, the linker step's `__ea_`, and names that would blur the derived spellings. */
const UNUSABLE =
  /^(static_assert|load\w*|store\w*|select|shuffle|min|max|fma|sqrt|exp|printf|println|main|out|kernel|[iuf]\d+|__ea_\w*|\w*_|\w*_into\w*|\w*_parallel)$/;

const MOST_USES = 8;

/** The words of the generated code itself are the names most likely to collide with it. */
export function awkwardNames(): string[] {
  const text = [...Array<string>(5).fill(KEYWORDS), ...generatedCode()].join(' ');
  // A member's name collides with nothing.
  const words = text.match(/(?<![\w.>:])[A-Za-z_]\w*/g) ?? [];
  const usable = words.filter((word) => !isReservedInEa(word) && !UNUSABLE.test(word)).sort();
  // A word that is used more is drawn more, up to a point.
  return usable.filter((word, index) => usable[index - MOST_USES] !== word);
}

/** The samples and the support code, less their strings and comments. */
function generatedCode(): string[] {
  return [SAMPLE, ...PACKAGES.map((name) => join(ROOT, 'packages', name, 'support'))]
    .flatMap((folder) => readdirSync(folder, { recursive: true, withFileTypes: true }))
    .map((entry) => join(entry.parentPath, entry.name))
    .filter((path) => /\.(py|rs|hpp|cpp|c|h)$/.test(path) && !path.includes('/target/'))
    .map((path) => readFileSync(path, 'utf8'))
    .map((text) => text.replace(/"""[^]*?"""|"(?:[^"\\\n]|\\.)*"|\/\/.*|# .*|\/\*[^]*?\*\//g, ''));
}
