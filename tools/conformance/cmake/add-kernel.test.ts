import { run } from '@ea/core/toolchain';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { fill, scratchFolder } from '../../testing/files';
import { ROOT } from '../../testing/repository';
import { output, printing } from '../cpp/cpp';
import { answering } from '../loading';
import { app, cmake, writeProject } from './cmake';

const root = scratchFolder();
// It finds the built command in this repository's node_modules, so this needs `npm run build`.
const INCLUDE = `include("${join(ROOT, 'packages/plugin-cmake/support/ea.cmake')}")`;

it('rebuilds what an edit changes, and no more', async () => {
  const folder = join(root, 'a project');
  const build = join(folder, 'build');
  const edit = (content: string) => fill(folder, { 'my kernel.ea': content });
  const commands = [INCLUDE, 'ea_add_kernel(k SOURCE "my kernel.ea" OPT_LEVEL 1 STRICT)'];
  const files = { 'main.cpp': printing('k.hpp', 'ea::k::answer()'), 'my kernel.ea': answering(1) };
  await cmake(...writeProject(folder, [...commands, ...app('ea::k')], files));
  const rebuild = async () => {
    const log = await cmake('--build', build);
    return [
      log.includes('Eä module k'),
      log.includes('main.cpp'),
      await output(join(build, 'app')),
    ];
  };

  expect(await rebuild()).toEqual([true, true, '1']);
  expect(await rebuild()).toEqual([false, false, '1']);
  edit(answering(2));
  expect(await rebuild()).toEqual([true, false, '2']);
  edit('export func answer() -> i32 { return missing }');
  const failed = await run('cmake', ['--build', build]);
  expect([failed.ok, failed.stdout + failed.stderr]).toEqual([
    false,
    expect.stringMatching(/missing/),
  ]);
  edit('export func answer() -> i16 { return 3 }');
  expect(await rebuild()).toEqual([true, true, '3']);

  await cmake('--install', build, '--prefix', join(root, 'prefix'));
  rmSync(folder, { recursive: true });
  expect(await output(join(root, 'prefix/bin/app'))).toBe('3');
});

it('follows what a source includes', async () => {
  const folder = join(root, 'with includes');
  const build = join(folder, 'build');
  const including = (path: string) => ({
    'src/other name.ea': `// @include "${path}"\nexport func answer() -> i32 { return N }`,
  });
  const files = { ...including('../a b.ea'), 'a b.ea': 'const N: i32 = 1' };
  const commands = [INCLUDE, 'ea_add_kernel(k SOURCE "src/other name.ea" OPT_LEVEL 0)'];
  await cmake(...writeProject(folder, commands, files));
  const rebuilds = async () => (await cmake('--build', build)).includes('Eä module k');

  expect([await rebuilds(), await rebuilds()]).toEqual([true, false]);
  fill(folder, { 'a b.ea': 'const N: i32 = 2' });
  expect(await rebuilds()).toBe(true);
  rmSync(join(folder, 'a b.ea'));
  fill(folder, { ...including('c.ea'), 'src/c.ea': 'const N: i32 = 3' });
  expect([await rebuilds(), await rebuilds()]).toEqual([true, false]);
});

it.each([
  ['ea_add_kernel(k)', 'SOURCE <file.ea> is required'],
  ['ea_add_kernel(k SOURCE k.ea CPU)', 'CPU needs a value'],
  ['ea_add_kernel(k k.ea)', 'unexpected `k.ea`'],
  ['ea_add_kernel(my-k SOURCE k.ea)', '`my-k` is not an identifier'],
  ['set(EA_COMMAND "${CMAKE_COMMAND}")\nea_add_kernel(k SOURCE k.ea)', 'not a working `ea`'],
])('refuses %s', async (command, message) => {
  const { stderr } = await run('cmake', writeProject(join(root, 'refused'), [INCLUDE, command]));
  expect(stderr.replace(/\s+/g, ' ')).toContain(message);
});
