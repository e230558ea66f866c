// What follows the target: exports, CPUs, tools and messages.
import { readBinary, run } from '@ea/core/toolchain';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { starterKernel } from '../../../packages/core/src/nx/generators/starter';
import { section } from '../../manual/pages';
import { fill, scratchFolder } from '../../testing/files';
import { EA, ROOT } from '../../testing/repository';
import { succeeds } from '../../testing/results';
import { app, cmake, writeProject } from '../../conformance/cmake/cmake';
import { compile, printing } from '../../conformance/cpp/cpp';
import { buildSource } from '../../conformance/fixtures';
import { answering } from '../../conformance/loading';
import { ARM_CXX, onArm, TRIPLE } from './arm';

const root = scratchFolder();
const FOR_ARM = `--target-triple=${TRIPLE}`;
const INCLUDE = `include("${join(ROOT, 'packages/plugin-cmake/support/ea.cmake')}")`;
const BRANCHES = `#[cfg(x86_64)] export func answer(x: f32) -> i32 { return 86 }
#[cfg(aarch64)] export func answer() -> i32 { return 64 }`;
const WIDE = 'export func f(x: *f32) -> f32 { let v: f32x8 = load(x, 0) return reduce_add(v) }';

const project = (name, source) => fill(join(root, name), { 'k.ea': source });
const ea = (cwd, ...args) => run(EA, args, { cwd });
const onPath = async (name: string) =>
  (await succeeds(run('sh', ['-c', 'command -v "$0"', name]))).trim();

it('binds the branch that was compiled, and checks the CPU', async () => {
  const cwd = fill(project('branches', BRANCHES), {
    'main.cpp': printing('k.hpp', 'ea::k::answer()'),
  });
  await succeeds(ea(cwd, 'k.ea', '--lib', FOR_ARM, '--target=neoverse-n1'));
  await succeeds(ea(cwd, 'bind', 'k.ea', '--cpp'));
  await compile([join(cwd, 'main.cpp'), '-o', join(cwd, 'app')], ARM_CXX);
  expect(await succeeds(onArm(join(cwd, 'app'), [], 'neoverse-n1'))).toBe('64\n');
  const { stderr } = await onArm(join(cwd, 'app'), [], 'cortex-a53');
  expect(stderr).toContain('compiled for neoverse-n1, and this CPU lacks fp16 rdm dotprod');
});

it('skips a file that is only for the other architecture, even when strict', async () => {
  const source = `${WIDE.replace('export ', '')}
#[cfg(x86_64)] export func g(x: *f32) -> f32 { return f(x) }`;
  const cwd = project('foreign', source);
  const { ok, stderr } = await ea(cwd, 'k.ea', '--lib', '--strict', FOR_ARM);
  expect([ok, stderr]).toEqual([
    true,
    expect.stringContaining('note: k.ea has no export for aarch64'),
  ]);
  expect(JSON.parse(readFileSync(join(cwd, 'k.ea.json'), 'utf8')).exports).toEqual([]);
});

it.each([
  [
    "the README's example",
    section('README.md', 'Eä bindings', 'ea', 'python', 'ts', 'sh', 'sh')[0],
  ],
  ['the starter kernel', starterKernel('k')],
  ["the `op` generator's kernel", readFileSync(join(ROOT, 'examples/bias/bias.ea'), 'utf8')],
])('compiles %s', async (_, source) => {
  await buildSource(join(root, 'lib'), 'k', source, { targetTriple: TRIPLE, strict: true });
  expect(readBinary(join(root, 'lib/libk.so'))).toMatchObject({
    architecture: 'aarch64',
    cpus: ['generic'],
  });
});

it.each([
  [{ targetTriple: 'riscv64-unknown-linux-gnu' }, 'cannot build for the target `riscv64'],
  [{ targetTriple: 'riscv64-unknown-linux-gnu' }, '`aarch64-unknown-linux-gnu`'],
  [{ targetTriple: TRIPLE, cpu: 'x86-64-v3' }, '`x86-64-v3` is no CPU of AArch64'],
  [{ targetTriple: TRIPLE, cpu: 'znver3' }, 'such as `neoverse-n1`'],
  [{ targetTriple: TRIPLE, avx512: true }, '`avx512` is for x86_64, and the target is aarch64'],
  [{ dotprod: true }, '`dotprod` is for aarch64, and the target is x86_64'],
  [{ targetTriple: TRIPLE, dotprod: true }, '`dotprod` needs version 1.11 of the Eä compiler'],
])('refuses %j', async (options, message) => {
  await expect(buildSource(root, 'k', answering(1), options)).rejects.toThrow(message);
});

it("takes the author's own branch in a file with wide vectors, and needs no C compiler", async () => {
  const cwd = fill(project('wide', `${WIDE}\n${BRANCHES}`), {
    'main.cpp': printing('k.hpp', 'ea::k::answer()'),
  });
  await succeeds(ea(cwd, 'build', 'k.ea', '--cpp', FOR_ARM, '--cc=missing-gcc'));
  await compile([join(cwd, 'main.cpp'), '-o', join(cwd, 'app')], ARM_CXX);
  expect(await succeeds(onArm(join(cwd, 'app')))).toBe('64\n');
});

it('checks for a CPU that is newer than the machine’s C compiler', async () => {
  const cwd = fill(project('newer', BRANCHES), {
    'main.cpp': printing('k.hpp', 'ea::k::answer()'),
  });
  await succeeds(ea(cwd, 'build', 'k.ea', '--cpp', FOR_ARM, '--target=neoverse-v2'));
  await compile([join(cwd, 'main.cpp'), '-o', join(cwd, 'app')], ARM_CXX);
  const { stderr } = await onArm(join(cwd, 'app'), [], 'neoverse-n1');
  expect(stderr).toMatch(/compiled for neoverse-v2, and this CPU lacks .*sve2 i8mm/);
});

it('builds for any x86-64 under a CMake toolchain that says so', async () => {
  const folder = join(root, 'cross-x86');
  const commands = [INCLUDE, 'ea_add_kernel(k SOURCE k.ea)'];
  await cmake(
    ...writeProject(folder, commands, { 'k.ea': BRANCHES }),
    ...['-DCMAKE_SYSTEM_NAME=Linux', '-DCMAKE_SYSTEM_PROCESSOR=x86_64'],
  );
  await cmake('--build', join(folder, 'build'));
  expect(readBinary(join(folder, 'build/ea_kernels/k/libk.so'))).toMatchObject({
    cpus: ['x86-64'],
    versions: ['GLIBC_2.2.5'],
  });
});

/** Builds and installs a program for ARM with these settings, and runs it. Returns the prefix. */
async function crossBuild(folder: string, link: string, ...settings: string[]): Promise<string> {
  const files = { 'main.cpp': printing('k.hpp', 'ea::k::answer()'), 'k.ea': BRANCHES };
  const commands = [INCLUDE, `ea_add_kernel(k SOURCE k.ea LINK ${link})`, ...app('ea::k')];
  const system = ['-DCMAKE_SYSTEM_NAME=Linux', '-DCMAKE_SYSTEM_PROCESSOR=aarch64'];
  await cmake(...writeProject(folder, commands, files), ...system, ...settings);
  await cmake('--build', join(folder, 'build'));
  const prefix = join(folder, 'prefix');
  await cmake('--install', join(folder, 'build'), '--prefix', prefix);
  expect(await succeeds(onArm(join(prefix, 'bin/app')))).toBe('64\n');
  return prefix;
}

it("follows CMake's toolchain, and needs no more of its sysroot than the oldest glibc", async () => {
  const sysroot = join(root, 'sysroot');
  mkdirSync(join(sysroot, 'usr'), { recursive: true });
  for (const [link, target] of [
    ['usr/aarch64-linux-gnu', ''],
    ['usr/include', 'include'],
    ['lib', 'lib'],
  ])
    symlinkSync(join('/usr/aarch64-linux-gnu', target), join(sysroot, link));
  const prefix = await crossBuild(
    join(root, 'cross'),
    'dynamic',
    `-DCMAKE_CXX_COMPILER=${await onPath(ARM_CXX)}`,
    `-DCMAKE_SYSROOT=${sysroot}`,
    '-DCMAKE_FIND_ROOT_PATH_MODE_PROGRAM=ONLY',
    `-DCMAKE_MAKE_PROGRAM=${await onPath('make')}`,
  );
  expect(readBinary(join(prefix, 'lib/libk.so'))).toMatchObject({
    architecture: 'aarch64',
    versions: ['GLIBC_2.17'],
  });
});

it('links statically where the compiler is ccache, with no other tool beside it', async () => {
  const compiler = join(root, 'ccache', ARM_CXX);
  mkdirSync(dirname(compiler));
  symlinkSync(await onPath('ccache'), compiler);
  vi.stubEnv('CCACHE_DIR', join(root, 'ccache/objects'));
  onTestFinished(() => void vi.unstubAllEnvs());
  await crossBuild(join(root, 'cached'), 'static', `-DCMAKE_CXX_COMPILER=${compiler}`);
  expect(await succeeds(run('ccache', ['--print-stats']))).toMatch(/^cache_miss\t[1-9]/m);
});

it.each([
  ['Linux', 'armv7l'],
  ['Windows', 'ARM64'],
  ['FreeBSD', 'amd64'],
])('refuses a CMake toolchain for %s on %s', async (system, processor) => {
  const args = writeProject(join(root, system), [INCLUDE, 'ea_add_kernel(k SOURCE k.ea)']);
  const toolchain = [`-DCMAKE_SYSTEM_NAME=${system}`, `-DCMAKE_SYSTEM_PROCESSOR=${processor}`];
  const { stderr } = await run('cmake', [...args, ...toolchain]);
  expect(stderr.replace(/\s+/g, ' ')).toContain(`cannot build for ${system} on \`${processor}\``);
});
