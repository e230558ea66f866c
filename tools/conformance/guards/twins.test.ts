import { buildKernel } from '@ea/core/toolchain';
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, it } from 'vitest';
import { scratchFolder } from '../../testing/files';
import { succeeds } from '../../testing/results';
import { PYTHON } from '../python/caller';
import { PYTEST, python } from '../python/python';

const root = scratchFolder();
const times = (count, text) => Array.from({ length: count }, (_, index) => text(index));

const LARGE = Object.entries({
  nested: `${'if k > 0 { '.repeat(150)}return a[k]${' }'.repeat(150)} return 0`,
  chosen: `${times(300, (i) => `if k == ${299 - i} { return a[k] + ${i} }`).join(' else ')} return 0`,
  summed: `return a[k${' + 1 - 1'.repeat(500)}]`,
  lengthy: `let mut s: i32 = 0 ${times(300, (i) => `s = s + a[(s % 2 + k * ${i}) % 1000]`).join('\n')} return s`,
}).map(([name, body]) => `export func ${name}(a: *i32, k: i32) -> i32 { ${body} }`);

const BUILDS = {
  optimised: {},
  unoptimised: { optLevel: 0 },
  levels: { cpu: ['x86-64', 'x86-64-v2', 'x86-64-v3'] },
};

let bindings: string;
beforeAll(async () => {
  const lib = join(root, 'lib');
  writeFileSync(join(root, 'large.ea'), LARGE.join('\n'));
  const metadata = [(await buildKernel(join(root, 'large.ea'), lib, { cpu: 'x86-64' })).metadata];
  for (const [name, options] of Object.entries(BUILDS)) {
    copyFileSync(join(import.meta.dirname, 'awkward.ea'), join(root, `${name}.ea`));
    metadata.push((await buildKernel(join(root, `${name}.ea`), lib, options)).metadata);
  }
  bindings = await PYTHON.bind(root, metadata);
});

it.each([
  { EA_MODULE: 'optimised', EA_BACKEND: 'native' },
  { EA_MODULE: 'unoptimised', EA_BACKEND: 'ctypes' },
  { EA_MODULE: 'levels', EA_CPU: 'x86-64' },
  { EA_MODULE: 'levels', EA_CPU: 'x86-64-v3' },
])('keeps its promises with %o', (env) =>
  succeeds(python([...PYTEST, join(import.meta.dirname, 'test_guards.py')], bindings, env)),
);
