import { language } from '@ea/plugin-python';
import { mkdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFolder } from '../../testing/files';
import { buildSource } from '../fixtures';
import { answering, bindProject, conformLoading } from '../loading';
import { python } from './python';

const root = scratchFolder();
const CALL = 'import k; print(k.answer())';

conformLoading(root, {
  language,
  errorPrefix: 'ImportError: ',
  build: (bindings) => (env) => python(['-c', CALL], bindings, env),
});

it('runs from a moved tree, and through a link', async () => {
  await bindProject(join(root, 'before'), language);
  const moved = join(root, 'after "é" {x}');
  renameSync(join(root, 'before'), moved);
  mkdirSync(join(root, 'linked'));
  symlinkSync(join(moved, 'python/k.py'), join(root, 'linked/k.py'));
  for (const folder of [join(moved, 'python'), join(root, 'linked')]) {
    expect(await python(['-c', CALL], folder)).toMatchObject({ stdout: '1\n' });
  }
});

it('goes on running while its library is rebuilt', async () => {
  const { lib, bindings } = await bindProject(join(root, 'rebuilt'), language);
  const waiting = python(
    [
      '-c',
      `import k, os, time
open("loaded", "w").close()
while not os.path.exists("rebuilt"): time.sleep(0.01)
print(k.answer())`,
    ],
    bindings,
  );
  await expect
    .poll(() => readFileSync(join(bindings, 'loaded')), { timeout: 60_000 })
    .toBeDefined();
  await buildSource(lib, 'k', answering(2));
  writeFileSync(join(bindings, 'rebuilt'), '');
  expect(await waiting).toMatchObject({ ok: true, stdout: '1\n' });
});
