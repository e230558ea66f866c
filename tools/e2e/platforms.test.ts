// Linux fills a remote cache, and a machine with no toolchain takes its libraries from there.
import { readBinary, runChecked } from '@ea/core/toolchain';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { section } from '../manual/pages';
import { startCacheServer } from './cache-server';
import { TOTAL } from './kernels';
import { runNx } from './nx';
import { createWorkspace } from './workspace';

// One story: each test starts where the one before it ended.
const server = await startCacheServer();
const workspace = createWorkspace(['python']);
afterAll(() => {
  workspace.dispose();
  server.close();
});
const at = (path: string) => join(workspace.root, path);

function nx(args: string[], env = {}) {
  const options = workspace.options();
  return runNx(workspace.root, args, {
    ...options,
    env: { ...options.env, ...server.env, ...env },
  });
}

async function pass(...given: Parameters<typeof nx>) {
  const { ok, output, tasks } = await nx(...given);
  expect(ok, output).toBe(true);
  return tasks;
}

/** Another machine, which has only Node and git. */
function elsewhere(preload?: string) {
  for (const path of ['lab/dist', '.nx']) workspace.remove(path);
  const NODE_OPTIONS = preload && `--require=${at(preload)}`;
  return { PATH: at('bin'), XDG_CACHE_HOME: at('bin/none'), NODE_OPTIONS };
}

// Nx's native code must still be that for Linux, so it is loaded first.
const MAC = `require('nx/src/native');
Object.defineProperties(process, { platform: { value: 'darwin' }, arch: { value: 'arm64' } });`;

beforeAll(async () => {
  const [settings] = section('docs/packaging.md', 'Platforms', 'json');
  workspace.write({ 'lab/sums.ea': TOTAL, 'lab/project.json': settings, 'mac.js': MAC });
  await workspace.pass('g', '@ea/plugin-python:init');
  const git = await runChecked('find git', 'sh', ['-c', 'command -v git']);
  mkdirSync(at('bin'));
  symlinkSync(git.trim(), at('bin/git'));
  symlinkSync(process.execPath, at('bin/node'));
  workspace.write({ '.gitignore': `${workspace.read('.gitignore')}bin/\n` });
});

it('compiles each platform in a task of its own, and only for a package', async () => {
  expect(await pass(['run', 'lab:package-python'])).toEqual({
    'lab:compile-linux-x64': 'ran',
    'lab:compile-windows-x64': 'ran',
    'lab:compile-macos-arm64': 'ran',
    'lab:package-python': 'ran',
  });
  expect(workspace.list('lab/dist/python-package')).toEqual(
    ['macosx_11_0_arm64', 'manylinux_2_17_x86_64', 'win_amd64'].map(
      (tag) => `lab-0.1.0-py3-none-${tag}.whl`,
    ),
  );
  expect(workspace.list('lab/dist/platforms/windows-x64')).toEqual([
    'sums.dll',
    'sums.ea.json',
    'sums.lib',
  ]);
  expect(Object.keys(await pass(['run', 'lab:bind-python'])).sort()).toEqual([
    'lab:bind-python',
    'lab:compile',
    'lab:emit-metadata',
  ]);
});

it('serves a Mac its libraries, its bindings and the wheels', async () => {
  const [commands] = section('docs/caching.md', 'On macOS and Windows', 'sh');
  const mac = elsewhere('mac.js');
  const tasks = await pass(commands.trim().split(' ').slice(2), mac);
  expect(tasks['lab:compile-macos-arm64']).toBe('cached');
  expect(workspace.list('lab/dist/lib')).toEqual(['libsums.a', 'libsums.dylib', 'sums.ea.json']);
  expect(readBinary(at('lab/dist/lib/libsums.dylib')).platform).toBe('macos-arm64');
  const { fingerprint } = JSON.parse(workspace.read('lab/dist/platforms/macos-arm64/sums.ea.json'));
  expect(workspace.read('lab/dist/python/sums.py')).toContain(fingerprint);

  expect((await pass(['run', 'lab:package-python'], mac))['lab:package-python']).toBe('cached');
  expect(workspace.list('lab/dist/python-package')).toHaveLength(3);
});

it('says on a miss what needs Linux', async () => {
  workspace.edit('lab/sums.ea', '0.0', '1.0');
  const { tasks, output } = await nx(['run', 'lab:bind-python'], elsewhere('mac.js'));
  expect(tasks).toEqual({ 'lab:compile-macos-arm64': 'failed' });
  expect(output).toContain(
    'no cache has these kernels for macos-arm64: compiling them needs Linux, and this is macOS',
  );
});

it("builds for `compile`'s own platform, which a package's then follows in the rest", async () => {
  const compile = {
    options: { platform: 'windows-x64' },
    configurations: { checked: { guards: 'all' } },
  };
  const targets = { compile, 'package-python': { options: { platforms: ['macos-x64'] } } };
  workspace.write({ 'lab/project.json': JSON.stringify({ targets }) });
  const args = ['run-many', '-t', 'bind-python', 'compile-macos-x64', '-c', 'checked'];
  await pass(args);
  expect(workspace.list('lab/dist/lib')).toEqual(['sums.dll', 'sums.ea.json', 'sums.lib']);
  for (const folder of ['lib', 'platforms/macos-x64']) {
    const [{ guard }] = JSON.parse(workspace.read(`lab/dist/${folder}/sums.ea.json`)).exports;
    expect(guard).toMatchObject({ calls: 'all' });
  }
  expect(new Set(Object.values(await pass(args, elsewhere())))).toEqual(new Set(['cached']));
});

it('refuses a platform that no task compiles', async () => {
  const { output } = await nx(['run', 'lab:package-python', '--platforms=linux-arm64']);
  expect(output).toContain('no task before this one compiles for `linux-arm64`');
});
