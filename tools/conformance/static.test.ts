// Programs that carry their kernels.
import { bindFiles, run } from '@ea/core/toolchain';
import { language as cpp } from '@ea/plugin-cpp';
import { crateLanguage, language as rust } from '@ea/plugin-rust';
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { fill, scratchFolder } from '../testing/files';
import { EA, ROOT } from '../testing/repository';
import { succeeds } from '../testing/results';
import { app, cmake, writeProject } from './cmake/cmake';
import { compile, output, printing, tryCompile } from './cpp/cpp';
import { bindInto, buildSource } from './fixtures';
import { answering } from './loading';
import { cargo, cargoChecked, writePackage } from './rust/cargo';

const root = scratchFolder();
const lib = join(root, 'lib');
const STATIC = { static: true, cpu: ['x86-64-v2', 'x86-64-v3'] };
const LINKED = { link: 'static' } as const;
const TOO_OLD = /^cannot use lib[km].a: it was compiled for x86-64-v2, and this CPU/;

/** Names that libc has, a twin, one that needs a stack of its own, and a call to libm. */
const kernels = (answer) => `${answering(answer)}
export func write(x: i32) -> i32 { return x + ${answer} }
export func malloc(table: *i32, keys: *i32) -> i32 { return table[keys[0]] }
export func depth(n: i32) -> i32 { if n == 0 { return 0 } return 1 + depth(n - 1) }
export func grown(x: f32) -> f32 { return exp(x) }`;

let metadata;
beforeAll(async () => {
  // The archive of `m` has the name of the system's.
  metadata = [
    await buildSource(lib, 'k', kernels(1), STATIC),
    await buildSource(lib, 'm', kernels(2), STATIC),
  ];
});

it('shows nothing but its own prefix', async () => {
  const listed = await succeeds(run('nm', ['-g', '--defined-only', '-j', join(lib, 'libk.a')]));
  expect(
    listed
      .trim()
      .split('\n')
      .filter((name) => !/^__ea_k_[\da-f]{16}_/.test(name)),
  ).toEqual([]);
});

it('renews an archive that is there, and warns of one that is not', async () => {
  const cwd = fill(join(root, 'command'), { 'k.ea': answering(1) });
  const ea = (...args) => run(EA, args, { cwd });
  await succeeds(ea('k.ea', '--lib'));
  const { stderr } = await ea('bind', 'k.ea', '--cpp', '--link=static');
  expect(stderr).toContain('libk.a: warning: there is no such archive yet');
  expect((await ea('bind', 'k.ea', '--python', '--link=static')).code).toBe(2);

  expect(await succeeds(ea('k.ea', '--lib', '--static'))).toContain(
    'libk.so, libk.a and k.ea.json',
  );
  const first = readFileSync(join(cwd, 'libk.a'));
  fill(cwd, { 'k.ea': answering(2) });
  await succeeds(ea('k.ea', '--lib'));
  expect(readFileSync(join(cwd, 'libk.a')).equals(first)).toBe(false);
});

describe('C++', () => {
  const folder = join(root, 'c++');
  const [object, program] = [join(folder, 'main.o'), join(folder, 'main')];
  const MAIN = `#include <cstdio>
#include "k.hpp"
#include "m.hpp"
// It runs before the archives' own constructors.
const int early = [] { try { return ea::k::answer(); } catch (...) { return 0; } }();
int main() try {
    const int table[] = {7, 8}, one[] = {1}, two[] = {2};
    std::printf("%d %d %d ", early, ea::k::write(10), ea::m::write(10));
    std::printf("%d %d %g ", ea::k::malloc(table, one), ea::m::depth(100000), double(ea::k::grown(0)));
    return ea::k::malloc(table, two);
} catch (const std::exception& error) {
    std::puts(error.what());
}`;

  beforeAll(async () => {
    const bindings = await bindInto(root, metadata, cpp, LINKED);
    fill(folder, { 'main.cpp': MAIN });
    await compile(['-I', bindings, '-c', join(folder, 'main.cpp'), '-o', object]);
    await compile(['-static', object, join(lib, 'libk.a'), join(lib, 'libm.a'), '-o', program]);
  });

  it('links two modules, with their dispatch and twins, into a program that loads nothing', async () => {
    expect(await output(program)).toMatch(/^1 11 12 8 100000 1 malloc: .*`table`/);
  });

  it('refuses a CPU that is too old', async () => {
    expect(await output(program, [], { EA_CPU: 'x86-64' })).toMatch(TOO_OLD);
  });

  it('fails to link a stale archive', async () => {
    await buildSource(folder, 'k', `${kernels(1)} export func more() {}`, STATIC);
    const archives = [join(folder, 'libk.a'), join(lib, 'libm.a')];
    const { stderr } = await tryCompile([object, ...archives, '-o', join(folder, 'stale')]);
    expect(stderr).toMatch(/undefined reference to .__ea_k_/);
  });
});

describe('Rust', () => {
  const env = { CARGO_TARGET_DIR: join(root, 'target') };
  const user = join(root, 'user');
  const [own, other] = [join(root, 'crate'), join(root, 'other/crate')];
  const MAIN = `fn main() {
    if let Err(error) = own::k::ffi::load_from("nowhere") { return println!("{error}"); }
    let picked = own::k::malloc(&[7, 8], &[1]);
    println!("{} {} {} {picked}", own::k::write(10), own::m::write(10), other::k::write(10));
}`;

  beforeAll(async () => {
    await bindFiles(metadata, crateLanguage('own'), own, LINKED);
    // The same module and interface, with another body.
    const same = await buildSource(join(root, 'other'), 'k', kernels(3), STATIC);
    await bindFiles([same], crateLanguage('other'), other, LINKED);
    const dependencies = { own: { path: own }, other: { path: other } };
    writePackage(user, { dependencies, files: { 'src/main.rs': MAIN } });
  });

  it('gives a crate with no dependency, which passes clippy', async () => {
    expect(readFileSync(join(own, 'Cargo.toml'), 'utf8')).not.toContain('dependencies');
    const denials = ['-Dwarnings', '-Dclippy::pedantic', '-Dclippy::undocumented_unsafe_blocks'];
    await cargoChecked(['clippy', '--', ...denials], own, env);
  });

  it('says which target it has no archive for, except on docs.rs', async () => {
    const script = join(root, 'link-kernels');
    await succeeds(run('rustc', ['--edition=2024', 'link-kernels.rs', '-o', script], { cwd: own }));
    // Cargo would need each target's standard library, so the script is told what Cargo would say.
    const build = (TARGET, system, width, DOCS_RS?) => {
      const target = {
        CARGO_CFG_TARGET_ARCH: TARGET.split('-')[0],
        CARGO_CFG_TARGET_OS: system,
        CARGO_CFG_TARGET_POINTER_WIDTH: width,
      };
      const env = { ...target, TARGET, DOCS_RS, OUT_DIR: root };
      return succeeds(run(script, [], { cwd: own, env }));
    };
    for (const [target, system, width, why] of [
      ['x86_64-pc-windows-msvc', 'windows', '64', 'cannot read ../lib/k.lib'],
      ['x86_64-unknown-linux-gnux32', 'linux', '32', 'it has them for linux,'],
      ['aarch64-unknown-linux-gnu', 'linux', '64', '../lib/libk.a is for linux-x64'],
    ]) {
      expect(await build(target, system, width)).toContain(
        `cargo::error=this crate has no kernels for ${target}: ${why}`,
      );
      expect(await build(target, system, width, '1')).not.toMatch(/cargo::error|link-lib/);
    }
    await cargoChecked(['doc'], own, { ...env, DOCS_RS: '1' });
  });

  it('keeps each crate to its own kernels, and follows an edit', async () => {
    expect(await cargoChecked(['run'], user, env)).toBe('11 12 13 8\n');
    expect(await cargoChecked(['run'], user, { ...env, EA_CPU: 'x86-64' })).toMatch(TOO_OLD);
    await buildSource(join(root, 'other'), 'k', kernels(4), STATIC);
    expect(await cargoChecked(['run'], user, env)).toBe('11 12 14 8\n');
  });

  it('fails to link a stale archive', async () => {
    await buildSource(join(root, 'other'), 'k', answering(4), STATIC);
    expect((await cargo(['build'], user, env)).stderr).toMatch(/undefined (symbol|reference)/);
  });

  it('runs the new kernel of a plain module after an edit, and else builds nothing', async () => {
    const cwd = join(root, 'plain');
    const main = 'mod k;\nfn main() { print!("{}", k::answer()); }';
    writePackage(cwd, { name: 'plain', dependencies: {}, files: { 'src/main.rs': main } });
    const runAfter = async (answer, ...commands) => {
      fill(cwd, { 'k.ea': answering(answer) });
      for (const each of commands) await succeeds(run(EA, each.split(' '), { cwd }));
      const { stdout, stderr } = await cargo(['run'], cwd, { RUSTFLAGS: '-L src -L .' });
      return [stdout, stderr.includes('Compiling')];
    };
    const flags = 'k.ea --rust --link=static --out-dir=src';
    expect(await runAfter(1, `build ${flags}`)).toEqual(['1', true]);
    expect(await runAfter(2, `build ${flags}`)).toEqual(['2', true]);
    expect(await runAfter(2, `build ${flags}`)).toEqual(['2', false]);
    rmSync(join(cwd, 'src/libk.a'));
    const apart = ['k.ea --lib --static', `bind ${flags}`];
    expect(await runAfter(3, ...apart)).toEqual(['3', true]);
  });

  it('links a plain module with rustc alone', async () => {
    const cwd = await bindInto(root, metadata.slice(0, 1), rust, LINKED);
    fill(cwd, { 'main.rs': 'mod k;\nfn main() { print!("{}", k::answer()); }' });
    cpSync(join(lib, 'libk.a'), join(cwd, 'libk.a'));
    await succeeds(
      run('rustc', ['--edition=2024', '-D', 'warnings', '-L', '.', 'main.rs'], { cwd }),
    );
    expect(await output(join(cwd, 'main'))).toBe('1');
  });
});

it('links again after an edit under CMake, and installs a program that stands alone', async () => {
  const folder = join(root, 'cmake');
  const build = join(folder, 'build');
  const commands = [
    `include("${join(ROOT, 'packages/plugin-cmake/support/ea.cmake')}")`,
    'ea_add_kernel(k SOURCE k.ea LINK static)',
    ...app('ea::k'),
  ];
  const files = { 'main.cpp': printing('k.hpp', 'ea::k::answer()'), 'k.ea': answering(1) };
  await cmake(...writeProject(folder, commands, files));
  await cmake('--build', build);
  fill(folder, { 'k.ea': answering(2) });
  await cmake('--build', build);
  await cmake('--install', build, '--prefix', join(root, 'prefix'));
  expect(readFileSync(join(root, 'prefix/lib/libk.a')).includes('__ea_k_')).toBe(true);
  for (const each of [folder, join(root, 'prefix/lib')]) rmSync(each, { recursive: true });
  expect(await output(join(root, 'prefix/bin/app'))).toBe('2');
});
