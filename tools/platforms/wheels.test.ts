// From a folder of kernels to a wheel for each platform, as a user would go.
import { managedPython, run } from '@ea/core/toolchain';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { PYTEST } from '../conformance/python/python';
import { WHEEL_CHECKERS } from '../scripts/versions.mjs';
import { fill, scratchFolder } from '../testing/files';
import { EA } from '../testing/repository';
import { succeeds } from '../testing/results';
import { pythonOn, startWine } from './windows/wine';

const root = scratchFolder();
const python = pythonOn(startWine(root));
const here = (file: string) => join(import.meta.dirname, file);

const TAGS = [
  'macosx_11_0_arm64',
  'manylinux_2_17_aarch64',
  'manylinux_2_17_x86_64',
  'musllinux_1_2_x86_64',
  'win_amd64',
];
const wheel = (tag: string) => join(root, `dist/lab-0.1.0-py3-none-${tag}.whl`);
const check = async (...args: string[]) =>
  succeeds(run(await managedPython(WHEEL_CHECKERS), ['-m', ...args]));

beforeAll(async () => {
  fill(root, { 'lab/k.ea': readFileSync(here('windows/lab.ea')) });
  const platforms = 'linux-x64,linux-arm64,linux-x64-musl,windows-x64,macos-arm64';
  await succeeds(run(EA, ['package', 'lab', '--python', `--platform=${platforms}`], { cwd: root }));
});

it('writes a wheel for each platform, which twine accepts', async () => {
  const wheels = readdirSync(join(root, 'dist')).filter((file) => file.endsWith('.whl'));
  expect(wheels.sort().map((file) => join(root, 'dist', file))).toEqual(TAGS.map(wheel));
  const printed = await check('twine', '--no-color', 'check', '--strict', ...TAGS.map(wheel));
  expect(printed.match(/PASSED/g)).toHaveLength(TAGS.length);
});

it.each(TAGS.filter((tag) => tag.includes('linux')))(
  'has auditwheel agree with %s',
  async (tag) => {
    const printed = (await check('auditwheel', 'show', wheel(tag))).replace(/\s+/g, ' ');
    const [, found = ''] =
      /consistent with the following platform tag: "(\w+)"/.exec(printed) ?? [];
    // It names the oldest system that would do, which may be older than the one that we promise.
    const parts = (each: string) => /^(\w+?_\d+)_(\d+)_(\w+)$/.exec(each)?.slice(1) ?? [];
    const [[family, minor, architecture], promised] = [parts(found), parts(tag)];
    expect([family, architecture], printed).toEqual([promised[0], promised[2]]);
    expect(Number(minor)).toBeLessThanOrEqual(Number(promised[1]));
  },
);

it('installs with pip under Wine, and passes its tests on both back ends', async () => {
  const site = join(root, 'site é日本');
  const install = [
    '-m',
    'pip',
    'install',
    '--isolated',
    '--no-index',
    '--no-deps',
    '--find-links=dist',
  ];
  await succeeds(python([...install, `--target=${site}`, 'lab'], root));
  expect(readdirSync(join(site, 'lab'))).toEqual(
    expect.arrayContaining(['k.dll', '_k_native.pyd']),
  );
  fill(site, { 'test_lab.py': readFileSync(here('windows/test_lab.py')) });
  for (const EA_BACKEND of ['native', 'ctypes']) {
    const printed = await succeeds(
      python(['-B', ...PYTEST, '-W', 'error', 'test_lab.py'], site, { EA_BACKEND }),
    );
    expect(printed).toMatch(/\b\d+ passed/);
  }
});
