import { bindFiles } from '@ea/core/toolchain';
import { language } from '@ea/plugin-python';
import { mkdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { buildSource, scratchFolder } from '../fixtures';
import { python } from './python';

const root = scratchFolder();
const answering = (answer: number) => `export func answer() -> i32 { return ${answer} }`;
const CALL = 'import k; print(k.answer())';

/** The module `k`, laid out as Nx lays it out. */
async function project(name: string, source = answering(1)) {
  const [lib, bindings] = [join(root, name, 'lib'), join(root, name, 'python')];
  const metadata = await buildSource(lib, 'k', source);
  await bindFiles([metadata], language, bindings);
  const output = async (env = {}, code = CALL) => {
    const { stdout, stderr } = await python(['-c', code], bindings, env);
    return (stdout + stderr).trim();
  };
  const rebind = async (edit: (document: Record<string, unknown>) => object) => {
    writeFileSync(metadata, JSON.stringify(edit(JSON.parse(readFileSync(metadata, 'utf8')))));
    await bindFiles([metadata], language, bindings);
  };
  return { lib, bindings, output, rebind };
}

it('looks in EA_LIBRARY_PATH, beside itself, where it was built, then asks the system', async () => {
  const { lib, bindings, output } = await project('order');
  const [chosen, system] = [join(root, 'chosen'), join(root, 'system')];
  await buildSource(chosen, 'k', answering(3));
  await buildSource(system, 'k', answering(4));
  const env = { LD_LIBRARY_PATH: system };

  expect(await output(env)).toBe('1');
  renameSync(lib, `${lib}-gone`);
  expect(await output(env)).toBe('4');
  renameSync(`${lib}-gone`, lib);
  await buildSource(bindings, 'k', answering(2));
  expect(await output(env)).toBe('2');
  expect(await output({ ...env, EA_LIBRARY_PATH: `/nowhere::${chosen}` })).toBe('3');
});

it('lists the places that it tried', async () => {
  const { lib, bindings, output } = await project('missing');
  renameSync(lib, `${lib}-gone`);
  const tried = ['/nowhere', bindings, lib].map((folder) => `  ${folder}/libk.so\n`).join('');
  expect(await output({ EA_LIBRARY_PATH: '/nowhere' })).toContain(
    `ImportError: cannot find libk.so; build it, or put its folder in EA_LIBRARY_PATH. Tried:\n${tried}  the system loader`,
  );
});

it('runs from a moved tree, and through a link', async () => {
  await project('before');
  const moved = join(root, 'after "é" {x}');
  renameSync(join(root, 'before'), moved);
  mkdirSync(join(root, 'linked'));
  symlinkSync(join(moved, 'python/k.py'), join(root, 'linked/k.py'));
  for (const folder of [join(moved, 'python'), join(root, 'linked')]) {
    expect(await python(['-c', CALL], folder)).toMatchObject({ stdout: '1\n' });
  }
});

it.each([
  ['signature', 'export func answer(out a: *mut i32 [cap: 2], k: i32) {}'],
  ['cap', 'export func answer(out a: *mut i32 [cap: 3]) {}'],
])('refuses a library whose %s has changed', async (what, changed) => {
  const { lib, output } = await project(what, 'export func answer(out a: *mut i32 [cap: 2]) {}');
  await buildSource(lib, 'k', changed);
  expect(await output()).toMatch(/ImportError: .*libk.so and .* different interfaces; rerun/);
});

it('takes a library whose bodies and comments have changed', async () => {
  const { lib, output } = await project('body');
  await buildSource(lib, 'k', `// Now documented.\n${answering(5)}`);
  expect(await output()).toBe('5');
});

it('takes only the last part of `library`, and needs no fingerprint', async () => {
  const { output, rebind } = await project('foreign');
  await rebind(({ exports }) => ({ library: 'target/kernels/libk.so', exports }));
  expect(await output()).toBe('1');
});

it.each(['absent', 'cbrt'])('does not take %s from anywhere else', async (name) => {
  const { output, rebind } = await project(
    name,
    'export func answer(x: f32) -> f32 { return exp(x) }',
  );
  await rebind(({ library }) => ({ library, exports: [{ name, args: [] }] }));
  expect(await output()).toContain(`libk.so does not export \`${name}\``);
});

it('names a file that is no library', async () => {
  const { lib, output } = await project('corrupt');
  writeFileSync(join(lib, 'libk.so'), 'not a library');
  expect(await output()).toContain(`ImportError: cannot load ${lib}/libk.so`);
});

it('goes on running while its library is rebuilt', async () => {
  const { lib, bindings } = await project('rebuilt');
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
