import fc from 'fast-check';
import { SEED } from '../../../packages/core/src/model/testing';
import { refused, type Case } from '../case';
import { i32, written } from '../values';
import { awkwardNames, FRAGMENTS } from './words';

export interface AwkwardModule {
  readonly source: string;
  /** Their `spelling` is left for the caller to fill in. */
  readonly cases: readonly Case[];
}

/** A module of `count` exports and a quarter as many structs, with names and comments drawn at random. */
export function awkwardModule(module: string, count: number, pool = awkwardNames()): AwkwardModule {
  const names = (length: number): fc.Arbitrary<string[]> =>
    fc.uniqueArray(fc.noBias(fc.constantFrom(...pool)), { minLength: length, maxLength: length });
  const comment = fc
    .array(fc.array(fc.constantFrom(...FRAGMENTS), { minLength: 1, maxLength: 4 }), {
      minLength: 1,
      maxLength: 3,
    })
    .map((lines) => lines.map((parts) => `// ${parts.join('')}\n`).join(''));
  const [structs, total] = [Math.ceil(count / 4), count + Math.ceil(count / 4)];
  const members = fc.array(fc.tuple(comment, names(6)), { minLength: total, maxLength: total });
  const [[header, top, drawn] = ['', [], []]] = fc.sample(
    fc.tuple(comment, names(total), members),
    {
      seed: SEED,
      numRuns: 1,
    },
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
