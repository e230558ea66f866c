// What the passes over the IR give.
import { buildKernel, findCompiler, findPython, readBinary, run } from '@ea/core/toolchain';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { fill, scratchFolder } from '../../testing/files';
import { findZig } from '../../../packages/core/src/toolchain/linker/zig';
import { TEST_REQUIREMENTS } from '../../../packages/plugin-python/src/versions';
import { EA, ROOT } from '../../testing/repository';
import { succeeds } from '../../testing/results';
import { TRIPLE } from '../../platforms/arm/arm';
import { conformBuild, conformIntrinsics, here, output } from './suite';

const root = scratchFolder();

conformBuild(root, 'unoptimised', { optLevel: 0 });
conformBuild(root, 'for this CPU', {});
conformBuild(root, 'for several levels', { cpu: 'x86-64,x86-64-v3' });
conformIntrinsics(root, [{ cpu: 'x86-64,x86-64-v4', avx512: true }]);

it("gives each level's code the export's name, and each member the module's and the mark of CET", async () => {
  const { library, archive } = await buildKernel(here('objects.ea'), join(root, 'names'), {
    cpu: 'x86-64,x86-64-v3',
    static: true,
  });
  // A profiler takes the symbol that has a size.
  const sized = (await succeeds(run('nm', ['-S', library]))).matchAll(/^\w+ \w+ t (.*bump.*)$/gm);
  const names = Array.from(sized, ([, name]) => name).filter((name) => !name.startsWith('__ea_'));
  expect(names).toEqual(['bump.x86-64', 'bump.x86-64-v3']);

  const members = (await succeeds(run('ar', ['t', archive]))).trim().split('\n');
  expect(members.filter((name) => !name.startsWith('objects-'))).toEqual([]);
  const marks = async (path: string) =>
    (await succeeds(run('readelf', ['-n', path]))).match(/x86 feature: IBT, SHSTK/g);
  expect(await marks(archive)).toHaveLength(members.length);
  expect(await marks(library)).toHaveLength(1);
});

describe('with only Node and Python on PATH', () => {
  const bin = join(root, 'bare');
  let python: string;
  beforeAll(async () => {
    python = await findPython(TEST_REQUIREMENTS);
    mkdirSync(bin);
    symlinkSync(process.execPath, join(bin, 'node'));
    symlinkSync(python, join(bin, 'python3'));
  });
  const env = () => ({ PATH: bin, EA_PYTHON: python, EA_BACKEND: 'native' });
  const ea = (...args: string[]) => succeeds(run(EA, args, { cwd: bin, env: env() }));

  it('builds a native Python module', async () => {
    await ea('build', here('objects.ea'), '--python', '--native');
    const call = 'import objects; print(objects.fmod(7.5, 2), objects.depth(3))';
    expect(await succeeds(run(python, ['-c', call], { cwd: bin, env: env() }))).toBe('1.5 3.5\n');
  });

  it('builds one for the architecture of its library', async () => {
    const flags = ['--python', '--native'];
    await ea('build', here('objects.ea'), ...flags, `--target-triple=${TRIPLE}`, '--out-dir=arm');
    await ea('bind', 'arm/objects.ea.json', ...flags, '--out-dir=bound');
    for (const folder of ['arm', 'bound']) {
      expect(readBinary(join(bin, folder, '_objects_native.abi3.so'))).toMatchObject({
        architecture: 'aarch64',
        versions: expect.toSatisfy((all: string[]) => all.every((each) => each === 'GLIBC_2.17')),
      });
    }
    const args = ['bind', 'arm/objects.ea.json', '--pytorch', '--native', '--out-dir=torch'];
    expect(await run(EA, args, { cwd: bin, env: env() })).toMatchObject({
      ok: true,
      stderr: expect.stringContaining('fast path can be built only on aarch64 itself'),
    });
  });
});

it('gives the same bytes for a named CPU in another folder, with another cache', async () => {
  const tools = { EA_COMPILER: await findCompiler(), EA_ZIG: await findZig() };
  const [one, other] = await Promise.all(
    ['one', 'another folder'].map(async (name) => {
      const cwd = fill(join(root, name), { 'k.ea': readFileSync(here('objects.ea'), 'utf8') });
      const env = { ...tools, EA_CACHE_DIR: join(cwd, 'cache'), CC: name, TMPDIR: cwd };
      const args = [join(cwd, 'k.ea'), '--lib', '--static', '--target=znver3'];
      await succeeds(run(EA, args, { cwd, env }));
      return ['libk.so', 'libk.a', 'k.ea.json'].map((file) => readFileSync(join(cwd, file), 'hex'));
    }),
  );
  expect(one).toEqual(other);
});

it('streams whole vectors', async () => {
  const { library } = await buildKernel(here('objects.ea'), join(root, 'streams'), {
    cpu: 'x86-64',
  });
  const code = await succeeds(run('objdump', ['-d', library]));
  expect(new Set(code.match(/\bmovnt\w+/g))).toEqual(new Set(['movntps']));
});

it('converts `f16` without F16C as that instruction does', async () => {
  const half = join(ROOT, 'packages/core/support/half.c');
  expect(await output(root, undefined, [here('half.c'), '-mf16c', `-DHALF="${half}"`])).toBe(
    '0 differ\n',
  );
});

it('rounds an `fma` without FMA as that instruction does', async () => {
  const fma = `-DFMA="${join(ROOT, 'packages/core/support/fma.c')}"`;
  const flags = [here('fma.c'), '-mfma', '-ffp-contract=off', '-DROUNDS=2000000', fma];
  expect(await output(root, undefined, flags)).toBe('0 differ\n');
});
