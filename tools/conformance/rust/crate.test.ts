import { bindFiles, buildKernel, run } from '@ea/core/toolchain';
import { crateLanguage } from '@ea/plugin-rust';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { scratchFolder } from '../../testing/files';
import { succeeds } from '../../testing/results';
import { buildFixtures, buildSource } from '../fixtures';
import { answering } from '../loading';
import { cargo, cargoChecked, writePackage } from './cargo';
import { buildForeign } from './foreign';

const root = scratchFolder();
const [crate, user] = [join(root, 'rust'), join(root, 'user')];
const env = { CARGO_TARGET_DIR: join(root, 'target') };

beforeAll(async () => {
  const lib = join(root, 'lib');
  const metadata = await buildFixtures(lib);
  metadata.push((await buildKernel(join(import.meta.dirname, 'awkward.ea'), lib)).metadata);
  // Each of these file names means something to Cargo or to rustc.
  for (const name of ['build', 'lib', 'main', 'mod', 'std', 'Upper']) {
    metadata.push(await buildSource(lib, name, answering(1)));
  }
  metadata.push(await buildSource(lib, 'raw', 'export func rows(table: **f32) {}'));
  metadata.push(await buildForeign(lib));
  await bindFiles(metadata, crateLanguage('fixtures'), crate);
  writePackage(user, {
    dependencies: { fixtures: { path: crate } },
    files: { 'src/lib.rs': readFileSync(join(import.meta.dirname, 'interface.rs'), 'utf8') },
  });
});

describe.each(['2021', '2024'])('in edition %s', (edition) => {
  beforeAll(() => {
    const path = join(crate, 'Cargo.toml');
    writeFileSync(path, readFileSync(path, 'utf8').replace(/(?<=edition = ")\d+/, edition));
  });

  it('passes pedantic clippy, and explains every unsafe block', async () => {
    const lints = [
      'warnings',
      'clippy::pedantic',
      'clippy::undocumented_unsafe_blocks',
      'unsafe_op_in_unsafe_fn',
    ];
    const denials = lints.flatMap((lint) => ['-D', lint]);
    await cargoChecked(['clippy', '--', ...denials], crate, env);
  });
});

it("passes rustdoc, which shows a user's comment as text", async () => {
  await cargoChecked(['doc', '--no-deps'], crate, { ...env, RUSTDOCFLAGS: '-D warnings' });
  const page = readFileSync(join(root, 'target/doc/fixtures/names/fn.documented.html'), 'utf8');
  expect(page).toContain('&lt;b&gt;marked up&lt;/b&gt; [up], in 日本語 too');
});

it("takes no user's comment for a test", async () => {
  expect(await cargoChecked(['test', '--doc'], crate, env)).toContain('running 0 tests');
});

it("formats the specification's exports as rustfmt does", async () => {
  await succeeds(run('rustfmt', ['--check', '--edition=2024', 'spec.rs'], { cwd: crate }));
});

it('passes interface.rs under a plain `cargo test`, as a dependency by path', async () => {
  await cargoChecked(['clippy', '--tests', '--', '-D', 'warnings'], user, env);
  expect(await cargoChecked(['test', '--lib'], user, env)).toMatch(/ok\. [1-9]\d* passed/);
});

it('leaves what is unchecked to unsafe code, and overlaps to the borrow checker', async () => {
  const folder = join(root, 'wrong');
  const functions = [
    'pub fn a() -> i32 { fixtures::guarded::trusting(&[1], &[0]) }',
    'pub fn b() -> Vec<i32> { unsafe { fixtures::sizes::look_up(&[1], &[0]) } }',
    'pub fn c(x: &mut [i32]) { fixtures::proven::histogram(&[0], x) }',
    'pub fn d() { (fixtures::scalars::ffi::functions().nothing)() }',
    'pub fn e(x: &mut [i32]) { fixtures::sizes::copy_restrict(x, x) }',
  ];
  writePackage(folder, {
    name: 'wrong',
    dependencies: { fixtures: { path: crate } },
    files: { 'src/lib.rs': functions.join('\n') },
  });
  const { stderr } = await cargo(['check', '--message-format=short'], folder, env);
  const errors = [...stderr.matchAll(/^src\/lib.rs:(\d+):\d+: error\[(\w+)\]/gm)];
  expect(errors.map(([, line, code]) => `${line} ${code}`).sort(), stderr).toEqual([
    '1 E0133',
    '4 E0133',
    '5 E0502',
  ]);
  expect(readFileSync(join(crate, 'guarded.rs'), 'utf8')).toMatch(
    /# Safety\n[^#]*`table` holds every element[^{]*pub unsafe fn trusting\(/,
  );
});
