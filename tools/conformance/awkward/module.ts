import fc from 'fast-check';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SEED } from '../../../packages/core/src/model/testing';
import { refused, type Case } from '../case';
import { SAMPLE } from '../sample';
import { i32, written } from '../values';

/** What Eä keeps for itself. The linker step keeps `__ea_`, and a last `_` would blur the spellings. */
const UNUSABLE =
  /^(func|export|return|let|mut|if|else|while|true|false|struct|restrict|unroll|foreach|for|in|const|static_assert|bool|[iuf]\d+(x\d+)?|splat|load\w*|store\w*|select|shuffle|min|max|fma|sqrt|exp|printf|println|main|out|kernel|__ea_\w*|\w*_|\w*_into\w*|\w*_parallel)$/;

const KEYWORDS = `abstract alignas and as assert async auto await become box break case catch char class concept
  continue crate def default del delete do double dyn elif enum except explicit extern final finally float fn friend
  from gen global goto impl import inline int is lambda linux long loop macro match mod module move namespace new None
  nonlocal not NULL operator or pass priv private pub raise ref register requires Self self short signed sizeof static
  super switch template this throw trait True try type typedef typeof union unix unsafe unsigned use using virtual void
  volatile where with xor yield __init__ __name__ __all__ __file__ __debug__ __LINE__ __func__ _Bool EOF errno stdin`;

/** Each would end a comment or a string, or run, in some language or shell. */
const FRAGMENTS = [
  ...[
    '"""',
    "'''",
    '"',
    "'",
    '\\',
    '\\n',
    '\\u',
    '\\N{',
    '*/',
    '/*',
    '//',
    '#',
    '??/',
    '```',
    '`id`',
  ],
  ...[
    '$(id)',
    '${HOME}',
    '$<1:x>',
    '{0}',
    '{',
    '}',
    '%s',
    '%n',
    ']]',
    '[[',
    ')"',
    ';',
    '<b>',
    '&amp;',
  ],
  ...[
    '#error text became code',
    'compile_error!("text became code");',
    'raise SystemExit(1)',
    'message(FATAL_ERROR x)',
  ],
  ...[
    '# type: ignore',
    'coding: latin-1',
    '    ',
    '\t',
    '\f',
    '\u2028',
    '\u0085',
    '\u202e',
    '\u001b',
    'é',
    '日本',
    '🙂',
  ],
];

/** The words of the generated code itself are the names most likely to collide with it. */
function awkwardNames(): string[] {
  const packages = join(import.meta.dirname, '../../../packages');
  const supports = readdirSync(packages).map((name) => join(packages, name, 'support'));
  const texts = [SAMPLE, ...supports]
    .flatMap((folder) => readdirSync(folder, { recursive: true, withFileTypes: true }))
    .filter(
      (entry) =>
        entry.isFile() &&
        /\.(py|rs|hpp|cpp|c|h)$/.test(entry.name) &&
        !entry.parentPath.includes('/target/'),
    )
    .map((entry) => readFileSync(join(entry.parentPath, entry.name), 'utf8'))
    .map((text) => text.replace(/"""[^]*?"""|"(?:[^"\\\n]|\\.)*"|\/\/.*|# .*|\/\*[^]*?\*\//g, ''));
  // A member's name collides with nothing, and a word that is used more is drawn more.
  const words =
    [...Array<string>(5).fill(KEYWORDS), ...texts].join(' ').match(/(?<![\w.>:])[A-Za-z_]\w*/g) ??
    [];
  const uses = new Map<string, number>();
  return words
    .filter(
      (word) =>
        !UNUSABLE.test(word) && (uses.set(word, (uses.get(word) ?? 0) + 1).get(word) ?? 0) <= 8,
    )
    .sort();
}

export interface AwkwardModule {
  readonly source: string;
  /** Their `spelling` is left for the caller to fill in. */
  readonly cases: readonly Case[];
}

/** A module of `count` exports and a quarter as many structs, with names and comments drawn at random. */
export function awkwardModule(module: string, count: number): AwkwardModule {
  const pool = awkwardNames();
  const names = (length: number): fc.Arbitrary<string[]> =>
    fc.uniqueArray(fc.noBias(fc.constantFrom(...pool)), { minLength: length, maxLength: length });
  const comment = fc
    .array(fc.array(fc.constantFrom(...FRAGMENTS), { minLength: 1, maxLength: 4 }), {
      minLength: 1,
      maxLength: 3,
    })
    .map((lines) => lines.map((parts) => `// ${parts.join('')}\n`).join(''));
  const members = fc.array(fc.tuple(comment, names(6)), {
    minLength: 2 * count,
    maxLength: 2 * count,
  });
  const structs = Math.ceil(count / 4);
  const [[header, top, drawn] = ['', [], []]] = fc.sample(
    fc.tuple(comment, names(count + structs), members),
    { seed: SEED, numRuns: 1 },
  );

  const declarations = top.map((name, index) => {
    const [doc = '', own = []] = drawn[index] ?? [];
    return doc + (index < structs ? printStruct(name, index, own) : printExport(name, index, own));
  });
  return {
    source: [header, ...declarations].join('\n'),
    cases: top.flatMap((name, index) => (index < structs ? [] : casesOf(module, name, index))),
  };
}

/** The struct is only compiled; `names.ea` has one that is passed. */
function printStruct(name: string, index: number, [a, b, p, k]: readonly string[]): string {
  return `struct ${name} { ${a}: u8, ${b}: f64 }

// @size ${p}: ${k}
export func struct${index}(${p}: *${name}, ${k}: i32, out own${index}: *mut ${name} [cap: 1]) {}
`;
}

/** It needs every kind of helper: an input, a collapse, a scalar of each kind, an out and a count. */
function printExport(name: string, index: number, [a, n, k, x, o, c]: readonly string[]): string {
  return `// @size ${a}: ${n}
// @require ${k} / 2 < 100
export func ${name}(${a}: *restrict i32, ${n}: i32, ${k}: i64, ${x}: i32, out ${o}: *mut i32 [cap: ${n}, count: ${c}], out ${c}: *mut i32 [cap: 1]) -> i32 {
    ${o}[0] = ${a}[0] * ${x} + to_i32(${k})
    ${c}[0] = 1
    return ${index}
}
`;
}

function casesOf(module: string, call: string, index: number): Case[] {
  const args = (k: number): Case['args'] => [
    i32([2, 0]),
    { kind: 'scalar', type: 'i64', value: k },
    i32(10),
  ];
  const returns = [i32(index), i32([23])];
  return [
    { module, call, about: 'runs', args: args(3), returns },
    { module, call, about: 'refuses', args: args(200), refused: refused('requirement', '= 200') },
    {
      module,
      call: `${call}_into`,
      about: 'runs',
      args: [...args(3), written(i32([9, 9]), [23, 9])],
      returns,
    },
  ];
}
