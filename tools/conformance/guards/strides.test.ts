// A loop whose tests are made ahead of it must stop just where one that tests each access does.
import { language } from '@ea/plugin-python';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { SEED } from '../../../packages/core/src/model/testing';
import { readAndProve } from '../../../packages/core/src/pipeline';
import { diceFor, type Dice } from '../../../packages/core/src/pipeline/testing/dice';
import { printTwins } from '../../../packages/core/src/rewrite/twin';
import { scratchFolder } from '../../testing/files';
import { succeeds } from '../../testing/results';
import { bindInto, buildSource } from '../fixtures';
import { python } from '../python/python';

const root = scratchFolder();
const COUNT = Number(process.env.EA_TEST_KERNELS ?? 40);
/** Its numbers come from an array, so that nothing is proven. */
const HEAD = `(cells: *i32, given: *i64) -> i32 {
    let p: i32 = to_i32(given[0]) let q: i32 = to_i32(given[1])
    let far: i64 = given[2] let wide: i64 = given[3]`;

/** A helper tests its index each time that it is called. */
const GET = 'func get(cells: *i32, at: i64) -> i32 { return cells[at] }';

/** A body with `INDEX(…)` for each access. It gives up after 40 passes. */
function randomLoop({ int, pick }: Dice): string {
  const isWide = int(0, 1) === 0;
  const [i32, i64] = isWide ? ['to_i32(i)', 'i'] : ['i', 'to_i64(i)'];
  const narrow = (): string =>
    pick(i32, `${i32} + p`, `q - ${i32}`, `${i32} * ${pick('q', '3', '65536')} + p`, 'j');
  const index = (): string =>
    pick(
      `to_i64(${narrow()})`,
      `far + to_i64(${narrow()})`,
      `to_i64(${narrow()}) - far`,
      `${i64} * ${pick('wide', '2', '4294967296', '-1')} + far`,
      `${i64} - far`,
      `to_i64(to_i32(far + ${i64} * wide)) + wide`,
      'row',
    );
  const [start, end] = isWide
    ? [pick('0', 'far'), pick('wide', '9')]
    : [pick('0', 'p'), pick('q', '9')];
  const [relation, sign] = pick(['<', '+'], ['<', '+'], ['<=', '+'], ['>', '-'], ['>=', '-']);
  const test = pick(`i ${relation} ${end}`, `i ${relation} ${end}`, `${i64} ${relation} wide`);
  const advances = `j = j + ${pick('1', 'q')} row = row ${pick('+', '-')} ${pick('1', 'wide', 'to_i64(q)')}`;
  const reads = `s = s * 3 + INDEX(${index()});${pick('', ` s = s + INDEX(${index()});`)}`;
  return `let mut s: i32 = 0 let mut c: i32 = 0 let mut j: i32 = p let mut row: i64 = far
    let mut i: ${isWide ? 'i64' : 'i32'} = ${start}
    while ${test} {
      ${pick(`${reads} ${advances}`, `${advances} ${reads}`)}
      c = c + 1 if c == 40 { return s }
      i = i ${sign} ${pick(1, 1, 3)}
    }
    return s`;
}

it('stops at the same index, whatever the widths and however they wrap', async () => {
  const dice = diceFor(SEED);
  const loops = Array.from({ length: COUNT }, () => randomLoop(dice));
  const kernel = (name: string, body: string, access: string): string =>
    `// @size cells: unknown\nexport func ${name}${HEAD} ${body.replace(/INDEX\((.*?)\);/g, access)} }`;
  const text = [
    GET,
    ...loops.map((body, at) => kernel(`ahead${at}`, body, 'cells[$1]')),
    ...loops.map((body, at) => kernel(`each${at}`, body, 'get(cells, $1)')),
  ].join('\n');
  const twins = printTwins(readAndProve({ name: 'k.ea', text }, { architecture: 'x86_64' }));
  expect(twins.text.match(/if .*covers\(/g).length).toBeGreaterThan(COUNT / 2);

  const bindings = await bindInto(
    root,
    [await buildSource(join(root, 'lib'), 'loops', text)],
    language,
  );
  const args = [join(import.meta.dirname, 'strides.py'), String(SEED), String(COUNT)];
  const { wrong, ran, stopped } = JSON.parse(await succeeds(python(args, bindings)));
  expect(wrong.slice(0, 2).map(([at, call]) => `${call} of ${loops[at]}`)).toEqual([]);
  expect(Math.min(ran, stopped)).toBeGreaterThan(COUNT * 50);
});
