import { bindFiles, managedPython } from '@ea/core/toolchain';
import { language, packageLanguage } from '@ea/plugin-python';
import { language as forTorch } from '@ea/plugin-torch';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { TEST_REQUIREMENTS } from '../../../packages/plugin-python/src/versions';
import { section } from '../../manual/pages';
import { scratchFolder } from '../../testing/files';
import { succeeds } from '../../testing/results';
import { buildSource } from '../fixtures';
import { torch } from '../torch/torch';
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
// Each hides a builtin, and a binding uses all but the first as it is imported.
const MAX = ['max', 'list', 'next', 'isinstance', 'globals']
  .map((name) => `export func ${name}(x: i32) -> i32 { return x }\n`)
  .join('');

const VERSIONS = {
  first: total('f32', '1.0') + MAX,
  body: total('f32', '2.0') + MAX,
  // Its binding has the size of the first.
  renamed: total('f32', '1.0') + MAX.replace(/\bx\b/g, 'y'),
  signature: total('f64', '3.0') + MAX,
  other: `${total('f64', '4.0')}export func fill(x: *mut f32, n: i32) { for i in 0..n { x[i] = 1.0 } }\n`,
};

beforeAll(async () => {
  for (const [name, source] of Object.entries(VERSIONS)) {
    const metadata = await buildSource(join(root, name, 'lib'), 'k', source);
    const bindings = join(root, name, 'python');
    await bindFiles([metadata], language, bindings, { native: true });
    await bindFiles([metadata], packageLanguage('acme'), bindings);
    await bindFiles([metadata], forTorch, bindings);
    if (name === 'first' || name === 'signature') await buildNative(['k'], bindings);
  }
});

it('runs the new kernel after a reload, and the old one from an old function', async () => {
  const python = running(() => managedPython([...TEST_REQUIREMENTS, IPYTHON]));
  const args = [...PYTEST, '-W', 'error', join(import.meta.dirname, 'test_reload.py')];
  const [, cell] = section('docs/cli.md', 'Reloading in Python', 'python', 'ipython');
  await succeeds(python(args, root, { IPYTHONDIR: join(root, 'ipython'), MANUAL_CELL: cell }));
});

it('refuses to reload a PyTorch module with a new kernel, and keeps the old operators', async () => {
  cpSync(join(root, 'first'), join(root, 'used'), { recursive: true });
  const code = `import importlib, os, shutil, torch, k_torch
x = torch.tensor([1.0, 2.0])
for version in ("first", "body", "signature"):
    for file in ("lib/libk.so", "python/k_torch.py"):
        os.replace(shutil.copy(f"../../{version}/{file}", "staged"), f"../{file}")
    try:
        print(importlib.reload(k_torch).total(x).item())
    except ImportError as error:
        print(str(error).split("; ")[1], k_torch.total(x).item())`;
  const refusal = 'rename one of the .ea files, or restart Python if they were rebuilt 3.0\n';
  expect(await succeeds(torch(['-c', code], join(root, 'used/python')))).toBe(
    `3.0\n${refusal}${refusal}`,
  );
});
