import { bindFiles, managedPython } from '@ea/core/toolchain';
import { language, packageLanguage } from '@ea/plugin-python';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { TEST_REQUIREMENTS } from '../../../packages/plugin-python/src/versions';
import { scratchFolder } from '../../testing/files';
import { buildSource } from '../fixtures';
import { buildNative, PYTEST, running } from './python';

const root = scratchFolder();
const IPYTHON = 'ipython==9.19.1';

const total = (type: string, factor: string): string => `// @parallel sum
export func total(data: *${type}, n: i32) -> ${type} {
    let mut sum: ${type} = 0.0
    for i in 0..n { sum = sum + data[i] * ${factor} }
    return sum
}
`;
const MAX = 'export func max(x: i32) -> i32 { return x }\n';

/** The bindings of the first three have one size, which is all that Python's bytecode would notice. */
const VERSIONS = {
  first: total('f32', '1.0') + MAX,
  body: total('f32', '2.0') + MAX,
  signature: total('f64', '3.0') + MAX,
  other: `${total('f64', '4.0')}export func fill(x: *mut f32, n: i32) { for i in 0..n { x[i] = 1.0 } }\n`,
};

beforeAll(async () => {
  for (const [name, source] of Object.entries(VERSIONS)) {
    const metadata = await buildSource(join(root, name, 'lib'), 'k', source);
    const bindings = join(root, name, 'python');
    await bindFiles([metadata], language, bindings, { native: true });
    await bindFiles([metadata], packageLanguage('acme'), bindings);
    if (name === 'first' || name === 'signature') await buildNative(['k'], bindings);
  }
});

it('runs the new kernel after a reload, and the old one from an old function', async () => {
  const python = running(() => managedPython([...TEST_REQUIREMENTS, IPYTHON]));
  const args = [...PYTEST, '-W', 'error', join(import.meta.dirname, 'test_reload.py')];
  const { ok, stdout, stderr } = await python(args, root, { IPYTHONDIR: join(root, 'ipython') });
  expect(ok, stdout + stderr).toBe(true);
});
