// `ea package`. What its libraries do on each platform is tested in tools/platforms.
import { PLATFORMS } from '@ea/core';
import { readBinary, readFolder, run } from '@ea/core/toolchain';
import { unzipSync } from 'fflate';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { pathTo, shell } from '../manual/follow';
import { section } from '../manual/pages';
import { EA } from '../testing/repository';
import { succeeds } from '../testing/results';
import { TOTAL, TWICE } from './kernels';
import { emptyWorkspace } from './workspace';

// One story: each test starts where the one before it ended.
const workspace = emptyWorkspace({ EA_LIBRARY_PATH: undefined }, 'ea packages-');
afterAll(workspace.dispose);
const at = (path: string) => join(workspace.root, path);
const ea = (...args: string[]) => run(EA, ['package', ...args], workspace.options());

const BY_ARCHITECTURE = `#[cfg(x86_64)]
export func lanes() -> i32 { return 8 }
#[cfg(aarch64)]
export func lanes() -> i64 { return 4 }
`;
const WHEELS = {
  'linux-x64': ['manylinux_2_17_x86_64', 'libsums.so', '_sums_native.abi3.so'],
  'linux-arm64': ['manylinux_2_17_aarch64', 'libsums.so', '_sums_native.abi3.so'],
  'linux-x64-musl': ['musllinux_1_2_x86_64', 'libsums.so', '_sums_native.abi3.so'],
  'windows-x64': ['win_amd64', 'sums.dll', '_sums_native.pyd'],
  'macos-arm64': ['macosx_11_0_arm64', 'libsums.dylib'],
};

beforeAll(async () => {
  workspace.write({ 'lab/sums.ea': TOTAL, 'lab/more/wide.ea': BY_ARCHITECTURE });
  const [command] = section('docs/packaging.md', 'Without Nx', 'sh');
  await shell(workspace, command, pathTo(EA));
});

it('writes a wheel for each platform, with the same binding', () => {
  const bindings = Object.entries(WHEELS).map(([platform, [tag, library, ...native]]) => {
    const wheel = unzipSync(readFileSync(at(`out/lab-0.1.0-py3-none-${tag}.whl`)));
    const own = Object.keys(wheel).filter((path) => path.includes('sums'));
    expect(own.sort()).toEqual([library, ...native, 'sums.py'].map((each) => `lab/${each}`).sort());
    workspace.write({ library: wheel[`lab/${library}`] });
    const cpus = platform.includes('x64') ? ['x86-64', 'x86-64-v3'] : ['generic'];
    expect(readBinary(at('library'))).toMatchObject({ platform, cpus });
    return Buffer.from(wheel['lab/sums.py']).toString();
  });
  expect(new Set(bindings).size).toBe(1);
});

it('writes an install tree for each', () => {
  for (const [platform, [, library]] of Object.entries(WHEELS)) {
    const files = readFolder(at(`out/${platform}`)).map(({ path }) => path);
    expect(files).toContain('include/sums.hpp');
    const found = files.find((path) => path.endsWith(`/${library}`));
    expect(readBinary(at(`out/${platform}/${found}`)).platform).toBe(platform);
  }
});

it("writes one crate, which takes the archives and the interface of Cargo's target", async () => {
  await workspace.run('tar', 'xzf', 'out/lab-0.1.0.crate');
  workspace.write({
    'app/Cargo.toml':
      '[package]\nname = "app"\nedition = "2024"\n[dependencies]\nlab = { path = "../lab-0.1.0" }\n',
    'app/src/main.rs':
      'fn main() { print!("{} {}", lab::sums::total(&[1.0, 2.0, 4.0]), lab::wide::lanes()) }',
  });
  const cargo = (...args: string[]) => workspace.run('cargo', ...args);
  expect(await cargo('run', '--quiet', '--manifest-path=app/Cargo.toml')).toBe('7 8');
  await cargo('clippy', '--manifest-path=lab-0.1.0/Cargo.toml', '--', '-Dclippy::pedantic');
  expect(workspace.read('lab-0.1.0/lib.rs')).toMatch(
    /target_os = "macos", target_arch = "aarch64"\),\s+path = "wide-macos-arm64.rs"/,
  );
  expect(workspace.read('lab-0.1.0/wide-macos-arm64.rs')).toContain('fn lanes() -> i64');
  expect(workspace.list('lab-0.1.0').filter((name) => name.startsWith('sums'))).toEqual([
    'sums.rs',
  ]);

  // Cargo would need each target's standard library, so the script is told what Cargo would say.
  await workspace.run('rustc', '--edition=2024', 'lab-0.1.0/link-kernels.rs', '-o', 'script');
  const build = (ARCH: string, OS: string, ENV: string) => {
    const facts = Object.entries({ ARCH, OS, ENV, POINTER_WIDTH: '64' });
    const env = Object.fromEntries(facts.map(([name, is]) => [`CARGO_CFG_TARGET_${name}`, is]));
    const options = { cwd: at('lab-0.1.0'), env: { ...env, TARGET: 'this', OUT_DIR: at('') } };
    return succeeds(run(at('script'), [], options));
  };
  for (const [target, archive] of [
    [['x86_64', 'linux', 'musl'], 'linux-x64-musl/libsums.a'],
    [['aarch64', 'linux', 'gnu'], 'linux-arm64/libsums.a'],
    [['x86_64', 'windows', 'msvc'], 'windows-x64/sums.lib'],
    [['aarch64', 'macos', ''], 'macos-arm64/libsums.a'],
  ]) {
    const printed = await build(...target);
    expect(printed).toContain(`rerun-if-changed=${archive}\n`);
    expect(printed).not.toContain('cargo::error');
  }
  expect(workspace.list('')).toContain('ea_sums.lib');
  expect(await build('x86_64', 'macos', '')).toContain(
    'cargo::error=this crate has no kernels for this: it has them for linux-x64, linux-arm64,',
  );
});

it("removes what a deleted kernel left, and no file of the user's", async () => {
  workspace.remove('lab/more');
  workspace.write({ 'out/lab/notes.txt': 'mine', 'lab/twice.ea': TWICE });
  const flags = ['--rust', '--out-dir=out', '--version=0.2.0', '--link=dynamic'];
  await succeeds(ea('lab', ...flags, '--platform=x86_64-unknown-linux-gnu,windows-x64,wasm'));
  expect(readFolder(at('out/lab')).map(({ path }) => path)).toEqual([
    ...['.ea-files', 'Cargo.toml', 'lib.rs', 'linux-x64/libsums.so', 'linux-x64/libtwice.so'],
    ...['notes.txt', 'sums-windows-x64.rs', 'sums.rs', 'twice-windows-x64.rs', 'twice.rs'],
    ...['windows-x64/sums.dll', 'windows-x64/twice.dll'],
  ]);
  expect(workspace.list('out')).toContain('lab-0.2.0.crate');
});

it.each([
  [['lab', '--rust', '--out-dir=.'], 'lab: error: this was not written by `ea package`'],
  [['lab', '--rust', '--platform=windows'], PLATFORMS.map(({ name }) => `\`${name}\``).join(', ')],
  ...['--python', '--rust', '--cmake'].map((flag) => [
    ['lab', flag, '--platform=wasm'],
    'only JavaScript is packaged for `wasm`',
  ]),
  [['lab', '--cpp'], '`@ea/plugin-cpp` makes no package with this command'],
  [['lab/sums.ea', '--rust'], 'a package is made from a folder'],
  [['lab'], 'name a language: --python'],
])('refuses %j', async (args, message) => {
  const before = workspace.list('lab');
  expect(await ea(...args)).toMatchObject({ ok: false, stderr: expect.stringContaining(message) });
  expect(workspace.list('lab')).toEqual(before);
});
