import { bindFiles, run } from '@ea/core/toolchain';
import { language } from '@ea/plugin-rust';
import { copyFileSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFolder } from '../../testing/files';
import { buildSource } from '../fixtures';
import { answering, bindProject, conformLoading, type Program } from '../loading';
import { cargoChecked, writePackage } from './cargo';

const root = scratchFolder();
const env = { CARGO_TARGET_DIR: join(root, 'target') };

const PRINT = `match k::ffi::load() {
    Ok(_) => println!("{}", k::answer()),
    Err(error) => println!("LoadError: {error}"),
}`;

/** Builds a package beside the binding, which is a plain `mod` of it. Returns the executable. */
async function compile(bindings: string, body = PRINT): Promise<string> {
  const [folder, name] = [join(dirname(bindings), 'program'), basename(dirname(bindings))];
  const main = `#[path = "../../rust/k.rs"] mod k;\nfn main() { ${body} }`;
  writePackage(folder, { name, files: { 'src/main.rs': main } });
  await cargoChecked(['build'], folder, env);
  return join(env.CARGO_TARGET_DIR, 'debug', name);
}

function programAt(path: string): Program {
  return (given) => run(path, [], { cwd: root, env: { EA_LIBRARY_PATH: undefined, ...given } });
}

conformLoading(root, {
  language,
  errorPrefix: 'LoadError: ',
  build: async (bindings) => programAt(await compile(bindings)),
});

it('runs from a moved tree with the library beside it, or in ../lib', async () => {
  const { lib, bindings } = await bindProject(join(root, 'moving'), language);
  const moved = join(root, 'after "é" {x}');
  mkdirSync(join(moved, 'bin'), { recursive: true });
  copyFileSync(await compile(bindings), join(moved, 'bin/program'));
  renameSync(lib, join(moved, 'lib'));
  rmSync(join(root, 'moving'), { recursive: true });

  const program = programAt(join(moved, 'bin/program'));
  expect(await program({})).toMatchObject({ stdout: '1\n' });
  await buildSource(join(moved, 'bin'), 'k', answering(2));
  expect(await program({})).toMatchObject({ stdout: '2\n' });
});

it("finds the library from a member of a Cargo workspace, by a path that is not Rust's", async () => {
  const workspace = join(root, 'workspace');
  const metadata = await buildSource(join(root, 'a "b" \\ {c}'), 'k', answering(1));
  writePackage(join(workspace, 'member'), {
    name: 'member',
    isMember: true,
    files: { 'src/main.rs': `mod k;\nfn main() { ${PRINT} }` },
  });
  writeFileSync(join(workspace, 'Cargo.toml'), '[workspace]\nmembers = ["member"]\n');
  await bindFiles([metadata], language, join(workspace, 'member/src'));
  await cargoChecked(['build'], workspace, env);
  expect(await programAt(join(root, 'target/debug/member'))({})).toMatchObject({ stdout: '1\n' });
});

it('panics at a call while the library is stale, loads once it is mended, and then keeps it', async () => {
  const { lib, bindings } = await bindProject(join(root, 'retry'), language);
  renameSync(join(lib, 'libk.so'), join(lib, 'right'));
  await buildSource(lib, 'k', answering(2));
  renameSync(join(lib, 'libk.so'), join(lib, 'later'));
  await buildSource(lib, 'k', 'export func answer(x: i32) -> i32 { return x }');
  const body = `
    assert!(std::panic::catch_unwind(k::answer).is_err());
    let error = k::try_answer().unwrap_err();
    assert_eq!(error.kind(), k::CallErrorKind::Load);
    assert_eq!(error.to_string(), k::ffi::load().unwrap_err().to_string());
    for next in ["right", "later"] {
        std::fs::rename(format!("retry/lib/{next}"), "retry/lib/libk.so").unwrap();
        println!("{}", k::answer());
    }`;
  const { stdout, stderr } = await programAt(await compile(bindings, body))({});
  expect(stderr).toContain('different interfaces; rerun');
  expect(stdout).toBe('1\n1\n');
});

it('refuses a library that no longer fills an out which the binding leaves uninitialised', async () => {
  const filling = (start: number) =>
    `${answering(1)}export func ones(k: i32, out a: *mut i32 [cap: k]) { for i in ${start}..k { a[i] = 1 } }`;
  const { lib, bindings } = await bindProject(join(root, 'filled'), language, filling(0));
  const program = programAt(await compile(bindings));
  await buildSource(lib, 'k', filling(1));
  expect((await program({})).stdout).toContain('different interfaces');
});

it('loads from a given path, and refuses a second copy', async () => {
  const { lib, bindings } = await bindProject(join(root, 'given'), language);
  await buildSource(join(lib, 'other'), 'k', answering(2));
  const each = `for path in std::env::args().skip(1) { ${PRINT.replace('load()', 'load_from(path)')} }`;
  const paths = ['none.so', 'other', 'other/libk.so', 'libk.so'].map((path) => join(lib, path));
  const { stdout } = await run(await compile(bindings, each), paths);
  expect(stdout).toMatch(/^LoadError: cannot load .*none.so.*\n2\n2\nLoadError: .*in use already/);
});

it('ignores EA_LIBRARY_PATH in a program that runs with other rights', async () => {
  const { lib, bindings } = await bindProject(join(root, 'secure'), language);
  await buildSource(join(lib, 'other'), 'k', answering(2));
  // Only root can make such a program, so this one gives the system's answer for one itself.
  const secure = `#[unsafe(no_mangle)]
extern "C" fn getauxval(entry: u64) -> u64 {
    unsafe extern "C" { safe fn __getauxval(entry: u64) -> u64; }
    if entry == 23 { 1 } else { __getauxval(entry) }
}`;
  const program = programAt(await compile(bindings, `${secure}\n${PRINT}`));
  expect((await program({ EA_LIBRARY_PATH: join(lib, 'other') })).stdout).toBe('1\n');
});
