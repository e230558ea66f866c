// What the passes over the IR give, on each architecture.
import { linkedSymbol } from '@ea/core';
import {
  buildKernel,
  compileC,
  findCompiler,
  findPython,
  platformFor,
  readBinary,
  run,
  runOn,
} from '@ea/core/toolchain';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { fill, scratchFolder } from '../../testing/files';
import { findZig } from '../../../packages/core/src/toolchain/linker/zig';
import { TEST_REQUIREMENTS } from '../../../packages/plugin-python/src/versions';
import { EA, ROOT } from '../../testing/repository';
import { succeeds } from '../../testing/results';
import { TRIPLE } from '../arm/arm';

const root = scratchFolder();
const here = (file: string): string => join(import.meta.dirname, file);

async function output(
  targetTriple: string | undefined,
  flags: readonly string[],
  args: readonly string[] = [],
): Promise<string> {
  await compileC('build', ['-O1', '-s', ...flags, '-o', 'main'], { cwd: root, targetTriple });
  return succeeds(runOn(platformFor(targetTriple), join(root, 'main'), args));
}

describe.each([
  ['unoptimised', { optLevel: 0 }],
  ['for this CPU', {}],
  ['for several levels', { cpu: 'x86-64,x86-64-v3' }],
  ['for AArch64', { targetTriple: TRIPLE }],
])('a module that is built %s', (name, options: { targetTriple?: string }) => {
  const RESULTS =
    'bump 1 1\ncompress 3 1 3 5\nflags 222\nlibm 1.5 2 0.6225\nexp 1 0 1\nprintf 2\nstream 1 2 2 0\nwholes 0 2147483646 1 2 0 255 0\ndepth 3.5 small 300000.5 small\n';
  let built;
  beforeAll(async () => {
    built = await buildKernel(here('objects.ea'), join(root, name), { ...options, static: true });
  });

  it('leaks no stack, takes any byte but 0 for true, calls the real libm, saturates, and recurses in little memory', async () => {
    const flags = [here('objects.c'), `-DLIBRARY="${built.library}"`];
    expect(await output(options.targetTriple, flags)).toBe(RESULTS);
  });

  it('does the same from its archive', async () => {
    const flags = [here('objects.c'), `-DPREFIX=${linkedSymbol(built.module, '')}`, built.archive];
    expect(await output(options.targetTriple, flags)).toBe(RESULTS);
  });

  it('needs no more than glibc 2.17', () => {
    const { versions } = readBinary(built.library);
    expect(new Set(versions)).toEqual(
      new Set(options.targetTriple ? ['GLIBC_2.17'] : ['GLIBC_2.2.5', 'GLIBC_2.15']),
    );
  });
});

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
  expect(await output(undefined, [here('half.c'), '-mf16c', `-DHALF="${half}"`])).toBe(
    '0 differ\n',
  );
});

describe('an intrinsic of x86', () => {
  const hashes = (library: string, names: string, targetTriple?: string): Promise<string> =>
    output(targetTriple, [here('intrinsics.c')], [library, ...names.split(' ')]);
  const NAMES = 'words sums masks floats picks spreads';
  const SPREADS = `export func spreads(a: *i32, b: *u8, y: *mut i32) {
    for i in 0..16 { let byte: u8 = b[4 * i] y[to_i32(byte) % 16] = a[i] }
  }`;

  // The compiler's own code, with the instructions themselves. Few machines that test have `scatter`.
  let expected: string;
  beforeAll(async () => {
    const source = readFileSync(here('intrinsics.ea'), 'utf8').replace(
      /export func spreads[^]*/,
      SPREADS,
    );
    writeFileSync(join(root, 'real.ea'), source);
    const args = ['real.ea', '--lib', '--target=x86-64-v3'];
    await succeeds(run(await findCompiler(), args, { cwd: root }));
    expected = await hashes(join(root, 'real.so'), NAMES);
  });

  it.each([
    { cpu: 'x86-64,x86-64-v4', avx512: true },
    { targetTriple: TRIPLE },
    { targetTriple: TRIPLE, optLevel: 0 },
  ])('gives the same bits with %j', async (options) => {
    const { library } = await buildKernel(here('intrinsics.ea'), join(root, 'portable'), options);
    vi.stubEnv('EA_CPU', 'x86-64');
    onTestFinished(() => void vi.unstubAllEnvs());
    expect(await hashes(library, NAMES, options.targetTriple)).toBe(expected);
  });
});
