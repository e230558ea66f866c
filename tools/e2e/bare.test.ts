// A machine with Node, Python and a shell, and no C compiler or binutils.
import { findPython, readBinary } from '@ea/core/toolchain';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { TEST_REQUIREMENTS } from '../../packages/plugin-python/src/versions';
import { runNx } from './nx';
import { createWorkspace } from './workspace';

const workspace = createWorkspace(['python']);
afterAll(workspace.dispose);

it('binds for Python, with its extension, for each architecture', async () => {
  const bin = join(workspace.root, '.nx/bin');
  mkdirSync(bin, { recursive: true });
  const python = await findPython(TEST_REQUIREMENTS);
  const shell = await workspace.run(
    'sh',
    '-c',
    'for each in sh uname sed grep find sort; do command -v $each; done',
  );
  await workspace.run('ln', '-s', ...shell.trim().split('\n'), bin);
  symlinkSync(process.execPath, join(bin, 'node'));

  const arm = { configurations: { arm: { targetTriple: 'aarch64-unknown-linux-gnu' } } };
  workspace.configure({ plugins: ['@ea/core/plugin', '@ea/plugin-python/plugin'] });
  workspace.write({
    'k/k.ea': 'export func answer() -> i32 { return 42 }',
    'k/project.json': JSON.stringify({
      name: 'k',
      targets: { compile: arm, 'native-python': arm },
    }),
  });
  const build = async (...flags: string[]) => {
    const options = workspace.options();
    const env = { ...options.env, PATH: bin, EA_PYTHON: python };
    const args = ['run-many', '-t', 'bind-python', 'native-python', ...flags];
    const { ok, output } = await runNx(workspace.root, args, { ...options, env });
    expect(ok, output).toBe(true);
    return ['lib/libk.so', 'python-native/_k_native.abi3.so'].map(
      (file) => readBinary(join(workspace.root, 'k/dist', file)).architecture,
    );
  };

  expect(await build('-c', 'arm')).toEqual(['aarch64', 'aarch64']);
  expect(await build()).toEqual(['x86_64', 'x86_64']);
  const call = 'import sys; sys.path[0] = "k/dist/python"; import k; print(k.answer(), k.BACKEND)';
  expect(await workspace.run(python, '-c', call)).toBe('42 native\n');
});
