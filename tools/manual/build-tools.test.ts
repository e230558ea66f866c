import { managedPython, writeFiles } from '@ea/core/toolchain';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { NUMPY } from '../../packages/plugin-python/src/versions';
import { ANSWER } from '../conformance/c/c';
import { emptyWorkspace } from '../e2e/workspace';
import type { Files } from '../testing/files';
import { EA } from '../testing/repository';
import { follow, pathTo, shell } from './follow';
import { section } from './pages';

const [KERNEL] = section('docs/build-tools.md', 'Cargo, setuptools and Make', 'ea');
const last = (printed: string) => printed.trim().split('\n').at(-1);

function project(files: Files) {
  const workspace = emptyWorkspace({ EA_LIBRARY_PATH: undefined, PYTHONPATH: undefined });
  onTestFinished(workspace.dispose);
  workspace.write({ 'kernels/k.ea': KERNEL, ...files });
  return workspace;
}

it('builds with Cargo, and follows an edit, a new file and an included one', async () => {
  const workspace = project({ 'Cargo.toml': '[package]\nname = "app"\nedition = "2024"\n' });
  const env = pathTo(EA);
  expect(await follow(workspace, 'docs/build-tools.md', 'Cargo', env)).toBe('42\n');
  workspace.edit('kernels/k.ea', '42', '43');
  expect(await shell(workspace, 'cargo run --quiet', env)).toBe('43\n');
  workspace.write({ 'kernels/more/m.ea': KERNEL });
  workspace.edit('src/main.rs', '::k::', '::m::');
  expect(await shell(workspace, 'cargo run --quiet', env)).toBe('42\n');
  const including = `// @include "../../shared.ea"\n${KERNEL.replace('42', 'SHARED')}`;
  workspace.write({ 'kernels/more/m.ea': including, 'shared.ea': 'const SHARED: i32 = 44' });
  expect(await shell(workspace, 'cargo run --quiet', env)).toBe('44\n');
  workspace.edit('shared.ea', '44', '45');
  expect(await shell(workspace, 'cargo run --quiet', env)).toBe('45\n');
});

it('builds with setuptools, and follows an edit in an editable install', async () => {
  const workspace = project({ 'app/__init__.py': '' });
  // An environment that sees another's packages is ready far sooner than one that installs its own.
  const python = await managedPython([NUMPY, 'setuptools==80.9.0']);
  await workspace.run(python, '-m', 'venv', '--without-pip', '.env');
  const place = ['-c', 'import site; print(site.getsitepackages()[0])'];
  const own = (await workspace.run('.env/bin/python', ...place)).trim();
  writeFileSync(join(own, 'shared.pth'), await workspace.run(python, ...place));
  const pip = { path: '.env/bin/pip', content: '#!/bin/sh\nexec python -m pip "$@"\n' };
  writeFiles(workspace.root, [{ ...pip, executable: true }]);
  const env = {
    ...pathTo(join(workspace.root, '.env/bin/pip'), EA),
    PIP_DISABLE_PIP_VERSION_CHECK: '1',
    PIP_USE_PEP517: '1',
    // pip reads this as the value of `build_isolation`.
    PIP_NO_BUILD_ISOLATION: '0',
  };
  expect(last(await follow(workspace, 'docs/build-tools.md', 'setuptools', env))).toBe('42');
  workspace.edit('kernels/k.ea', '42', '43');
  const call = 'python -I -c "from app.kernels import k; print(k.answer(), k.BACKEND)"';
  expect(last(await shell(workspace, `pip install -q -e . && ${call}`, env))).toBe('43 native');
});

it('builds with Make, and follows an edit', async () => {
  const workspace = project({ 'main.c': ANSWER });
  const env = pathTo(EA);
  expect(last(await follow(workspace, 'docs/build-tools.md', 'Make', env))).toBe('42');
  expect(await shell(workspace, 'make', env)).toContain('up to date');
  workspace.edit('kernels/k.ea', '42', '43');
  expect(last(await shell(workspace, 'make --silent && ./app', env))).toBe('43');
});
