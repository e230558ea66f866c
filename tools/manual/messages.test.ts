// A message about a guarantee, a mend or a limit leads to the section that explains it.
import { run } from '@ea/core/toolchain';
import { expect, it } from 'vitest';
import { formatDiagnostic, isEaError } from '../../packages/core/src/model/diagnostic';
import { readMetadata } from '../../packages/core/src/model/read-metadata';
import { FEATURES, planFor } from '../../packages/core/src/plan';
import { review } from '../../packages/core/src/plan/review';
import { readAndProve } from '../../packages/core/src/pipeline';
import { EA } from '../testing/repository';
import { PAGES, textOf } from './pages';

function messagesOf(read) {
  try {
    const reading = read();
    const { findings } = planFor(reading.module, FEATURES, reading.whyUnproven);
    return [...review(reading, findings), ...(reading.notes ?? [])]
      .map(formatDiagnostic)
      .join('\n');
  } catch (error) {
    if (!isEaError(error)) throw error;
    return error.message;
  }
}

const each = (statement) => `{ for i in 0..n { ${statement} } }`;
const MAP = 'export func f(x: *f32, n: i32, out y: *mut f32 [cap: n])';

it.each([
  [
    'sizes an-integer-is-taken-for-a-length',
    `export func f(x: *mut f32, n: i32) ${each('x[2 * i] = 0.0')}`,
  ],
  [
    'sizes an-integer-is-taken-for-a-length',
    'export func f(x: *mut f32, n: i32) { for i in 0..n / 4 { x[i] = 0.0 } }',
  ],
  ['sizes a-declared-size-is-too-small', `${MAP} ${each('y[i + 1] = x[i]')}`],
  ['guards what-is-not-guarded', `${MAP} ${each('y[i] = x[i ? 1]')}`],
  ['mends what-gets-a-warning', 'export func f(x: f32) -> bool { return x != x }'],
  ['rules types', 'export func f(x: f32x4) { }'],
  ['rules directives', '// @sise x: 1\nexport func f() { }'],
  ['shapes inplace', `// @inplace y: x\n${MAP} ${each('y[i] = x[n - 1 - i]')}`],
  ['threads what-the-body-needs', `// @parallel\n${MAP} ${each('y[i] = x[i] * to_f32(i)')}`],
  ['threads what-the-declaration-needs', `// @parallel sum\n${MAP} ${each('y[i] = x[i]')}`],
  ['guarantees limits-on-input', `export func ${'f'.repeat(256)}() { }`],
  ['guarantees limits-on-input', `export func f(x: ${'*'.repeat(40)}f32) { }`],
])('points a kernel to %s', (place, text) => {
  const read = () => readAndProve({ name: 'k.ea', text }, { architecture: 'x86_64' });
  expect(messagesOf(read).split('\n')).toContain(`  see: npx ea docs ${place}`);
});

it.each([
  '['.repeat(300),
  JSON.stringify({ library: 'libk.so', exports: [{ name: 'f'.repeat(256), args: [] }] }),
])('points metadata to the limits', (text) => {
  expect(messagesOf(() => readMetadata({ name: 'k.ea.json', text }))).toMatch(
    /see: npx ea docs guarantees limits-on-input$/,
  );
});

const docs = (...args) => run(EA, ['docs', ...args]);

it('lists the pages with `ea docs`, and prints one, or a section as a link names it', async () => {
  const listed = (await docs()).stdout.match(/(?<=^ {2})\S+/gm).map((name) => `docs/${name}.md`);
  expect(listed).toEqual(PAGES.filter((page) => page.startsWith('docs/')));
  expect((await docs('guards')).stdout).toBe(textOf('docs/guards.md'));
  expect((await docs('guards.md#faults')).stdout).toMatch(/^## Faults\n(?![^]*\n#)[^]*IndexError/);
});

it('prints a page or a section that has moved', async () => {
  expect((await docs('cpus')).stdout).toMatch(/^## CPUs\n/);
  expect((await docs('limits', 'limits-on-input')).stdout).toMatch(/^## Limits on input\n/);
  expect((await docs('sizes', 'what-a-proof-assumes')).stdout).toMatch(/^## What is assumed\n/);
});

it.each([
  [['gaurds'], 'the manual has no page `gaurds`\n  hint: did you mean `guards`?'],
  [['constructor'], 'the manual has no page `constructor`'],
  [['../../package'], 'the manual has no page `../../package`'],
  [['guards', 'fault'], 'has no section `fault`\n  hint: did you mean `faults`?'],
])('refuses `ea docs` %j', async (args, message) => {
  const { code, stderr } = await docs(...args);
  expect([code, stderr]).toEqual([1, expect.stringContaining(message)]);
});
