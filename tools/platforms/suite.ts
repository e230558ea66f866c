// What every platform must do as Linux on x86-64 does.
import { platformNamed, type Link } from '@ea/core';
import { buildKernel, type BuildOptions } from '@ea/core/toolchain';
import { language as c } from '@ea/plugin-c';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { ANSWER, compile } from '../conformance/c/c';
import { cDriver } from '../conformance/c/caller';
import { bindInto, buildFixtures, buildSource } from '../conformance/fixtures';
import { answering, bindProject, conformLoading } from '../conformance/loading';
import { conform, type Driver, type Outcome } from '../conformance/suite';
import { fill } from '../testing/files';
import { succeeds } from '../testing/results';
import { sharedFolderAsync } from '../testing/shared';
import { LINUX, type Env, type Host } from './host';

const here = (file: string): string => join(import.meta.dirname, file);

/** The archives of all the modules in the `lib` beside some bindings. */
export function archivesBeside(bindings: string): string[] {
  const lib = join(dirname(bindings), 'lib');
  return readdirSync(lib).flatMap((file) => (/\.(a|lib)$/.test(file) ? join(lib, file) : []));
}

/** All that a program prints. */
export function printedOn(host: Host, env?: Env): (program: string) => Promise<string> {
  return async (program) => (await succeeds(host.run(program, [], env))).trim();
}

/**
 * Runs the table, and compares each result and message with that of `onLinux`. That runs once for all
 * platforms, through the bindings that `bind` makes of Linux's libraries.
 */
export function conformAsLinux(
  driver: Driver,
  bindings: () => string,
  onLinux: Driver,
  bind: (root: string, metadata: readonly string[]) => Promise<string>,
): void {
  let [outcomes, expected]: (readonly Outcome[])[] = [];
  const run: Driver['run'] = async (cases, folder) => {
    const shared = await sharedFolderAsync(onLinux.title, async (root) => {
      const own = await bind(root, await buildFixtures(join(root, 'lib')));
      writeFileSync(join(root, 'outcomes'), JSON.stringify(await onLinux.run(cases, own)));
    });
    expected = JSON.parse(readFileSync(join(shared, 'outcomes'), 'utf8')) as Outcome[];
    return (outcomes = await driver.run(cases, folder));
  };
  conform({ ...driver, run }, bindings);
  it(`${driver.title} gives the digits and the messages of Linux`, () => {
    expect(outcomes?.length).toBeGreaterThan(0);
    // That kernel has a body for each architecture.
    const unlined = (all: unknown): unknown =>
      JSON.parse(JSON.stringify(all).replace(/("picks: [^"]*) on line \d+/g, '$1'));
    expect(unlined(outcomes)).toEqual(unlined(expected));
  });
}

/** The table from C. `flags` are the compiler's last. */
export function conformTable(
  root: string,
  host: Host,
  links: readonly Link[],
  ...flags: string[]
): void {
  let metadata: string[];
  beforeAll(async () => {
    metadata = await buildFixtures(join(root, 'lib'), { platform: host.platform, static: true });
  });
  describe.each(links)('linked: %s', (link) => {
    beforeAll(() => bindInto(root, metadata, c, { link }).then());
    const linked = (bindings: string): string[] =>
      link === 'static' ? [...archivesBeside(bindings), ...flags] : [];
    conformAsLinux(
      { ...cDriver(host.cc, linked, printedOn(host)), title: `C on ${host.platform}` },
      () => join(root, 'c'),
      cDriver(LINUX.cc, () => [], printedOn(LINUX)),
      (folder, files) => bindInto(folder, files, c),
    );
  });
}

/** Builds `bits.c` in a folder of its own, and gives the program. */
export async function buildBits(
  folder: string,
  host: Host,
  link: Link,
  options?: BuildOptions,
): Promise<string> {
  const choices = { platform: host.platform, static: true, ...options };
  const { metadata } = await buildKernel(here('bits.ea'), join(folder, 'lib'), choices);
  const bindings = await bindInto(folder, [metadata], c, { link });
  const archives = link === 'static' ? [...archivesBeside(bindings), '-lm'] : [];
  const program = join(folder, 'bits');
  await compile(['-O2', '-I', bindings, here('bits.c'), ...archives, '-o', program], host.cc);
  return program;
}

/** A CPU to build for, and how a program is made to find one without it, or with it. */
const CPUS = {
  x86: { cpu: 'x86-64-v3', old: { EA_CPU: 'x86-64-v2' }, recent: {}, lacking: 'avx' },
  arm: { cpu: 'neoverse-n1', old: { QEMU_CPU: 'cortex-a53' }, recent: {}, lacking: 'dotprod' },
  mac: {
    cpu: 'apple-m2',
    old: {},
    recent: { MAC_FEATURES: 'hw.optional.arm.FEAT_I8MM' },
    lacking: 'i8mm',
  },
};

/** Floats, calls, guards and recursion, at each level of CPU. */
export function conformBits(root: string, host: Host, links: readonly Link[]): void {
  const { architecture, system, files, portableCpus } = platformNamed(host.platform);
  let expected: string;
  beforeAll(async () => {
    const shared = await sharedFolderAsync('bits', async (folder) => {
      writeFileSync(
        join(folder, 'printed'),
        await printedOn(LINUX)(await buildBits(folder, LINUX, 'dynamic')),
      );
    });
    expected = readFileSync(join(shared, 'printed'), 'utf8');
  });

  it.each(links)('gives the bits of Linux, guards and recurses, linked: %s', async (link) => {
    expect(expected).toContain(
      'narrow: -128 0 32767 1\nfmod: 2.50\nspread: -37285.25\ndeep: 300000\n',
    );
    expect(expected).toMatch(/^endless: 9 .*\noutside: 6 .*\nby zero: 7 /m);
    const program = await buildBits(join(root, `bits-${link}`), host, link);
    for (const level of architecture === 'x86_64' ? portableCpus : [undefined]) {
      expect(await printedOn(host, { EA_CPU: level })(program)).toBe(expected);
    }
  });

  it.each(links)('refuses a CPU that is too old, linked: %s', async (link) => {
    const { cpu, old, recent, lacking } =
      CPUS[architecture === 'x86_64' ? 'x86' : system === 'macos' ? 'mac' : 'arm'];
    const program = await buildBits(join(root, `old-${link}`), host, link, { cpu });
    const printed = await printedOn(host, old)(program);
    expect(printed).toMatch(
      new RegExp(`^cannot use .*: it was compiled for ${cpu}, .* lacks .*${lacking}`),
    );
    expect(await printedOn(host, recent)(program)).toBe(expected);
    if (link === 'static') expect(printed).toContain(`use ${files.prefix}bits${files.archive}:`);
  });
}

/** Which level's code runs shows in `@fastmath`, which fuses only where the CPU can. */
function conformLevels(root: string, host: Host): void {
  it('runs the best level that the CPU has and EA_CPU allows', async () => {
    const source = '// @fastmath\nexport func rest(a: f32, b: f32) -> f32 { return a * a - b }';
    const folder = fill(join(root, 'levels'), {
      'main.c': `#include "k.h"
int main(void) { float rest = 9; ea_k_rest(4097, 16785408, &rest, NULL); return (int)rest; }`,
    });
    const metadata = await buildSource(folder, 'k', source, { platform: host.platform });
    const program = join(folder, 'main');
    await compile(
      ['-I', await bindInto(folder, [metadata], c), `${program}.c`, '-o', program],
      host.cc,
    );
    const rest = async (EA_CPU?: string): Promise<unknown> =>
      (await host.run(program, [], { EA_CPU })).code;
    expect([await rest(), await rest('x86-64-v3'), await rest('x86-64-v2')]).toEqual([1, 1, 0]);
  });
}

/** The loader of C and C++. `flags` are the compiler's first. */
function conformLoader(root: string, host: Host, flags: readonly string[]): void {
  const { platform, cc } = host;
  const build = async (bindings: string, ...more: string[]): Promise<string> => {
    const folder = fill(join(dirname(bindings), 'far/away'), { 'main.c': ANSWER });
    await compile(
      [...flags, ...more, '-I', bindings, join(folder, 'main.c'), '-o', join(folder, 'main')],
      cc,
    );
    return join(folder, 'main');
  };
  conformLoading(root, {
    language: c,
    errorPrefix: 'error: ',
    platform,
    cc,
    async build(bindings) {
      const program = await build(bindings);
      return (env) => host.run(program, [], env);
    },
  });

  it('looks beside the program, in any alphabet, and never in the working folder', async () => {
    const { lib, bindings } = await bindProject(
      join(root, 'é日本'),
      c,
      undefined,
      undefined,
      platform,
    );
    const program = await build(bindings, `-ffile-prefix-map=${bindings}=.`);
    expect((await host.run(program, [], {}, lib)).stderr).toContain('error: cannot find ');
    expect((await host.run(program, [], { EA_LIBRARY_PATH: lib })).stdout).toBe('1\n');
    await buildSource(dirname(program), 'k', answering(2), { platform });
    expect((await host.run(program, [], {}, lib)).stdout).toBe('2\n');
  });
}

export function conformPlatform(
  root: string,
  host: Host,
  { tables = ['dynamic'], loaderFlags = [] }: { tables?: Link[]; loaderFlags?: string[] } = {},
): void {
  describe('the table', () => conformTable(root, host, tables, '-static'));
  describe('the kernels', () => conformBits(root, host, ['dynamic', 'static']));
  describe('the loader', () => conformLoader(join(root, 'loader'), host, loaderFlags));
  if (platformNamed(host.platform).architecture === 'x86_64') conformLevels(root, host);
}
