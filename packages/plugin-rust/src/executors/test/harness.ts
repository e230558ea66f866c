import { existsSync, readdirSync } from 'node:fs';
import { join, relative } from 'node:path';
import { failure, Namer } from '@ea/core';
import type { LanguageTask } from '@ea/core/nx';
import { readTextFile, shown, writeFiles } from '@ea/core/toolchain';
import { manifest } from '../../generate/crate';
import { moduleIdentifier } from '../../generate/names';

/**
 * Makes a package of the project's loose test files, with one more test that loads each library.
 * It lies in the build folder, so that Cargo writes nothing among the sources or the bindings.
 * Returns its manifest.
 */
export function writeHarness(task: LanguageTask): string {
  const folder = join(task.buildFolder, 'harness');
  const crate = boundCrate(task.bindings);
  const found = task.tests ? testFiles(task.tests) : [];
  if (found.length === 0) {
    task.log(`${shown(task.projectRoot)} has no Rust tests. Checking that the libraries load.`);
  }

  const names = new Namer([], () => false);
  const tests = [
    ...found.map(({ name, path }) => ({ name: names.fresh(name), path: relative(folder, path) })),
    { name: names.fresh('libraries'), path: 'libraries.rs' },
  ];
  const loads = task.modules.map(({ name }) => {
    const module = moduleIdentifier(name);
    const ffi = ffiModule(join(task.bindings, `${module}.rs`));
    const load = `::${crate.replaceAll('-', '_')}::${module}::${ffi}::load()`;
    return `#[test]\nfn ${module}_loads() {\n    ${load}.unwrap();\n}\n`;
  });
  const dependencies = { [crate]: { path: relative(folder, task.bindings) } };
  const toml = manifest({ name: `${crate}-tests` }, { dependencies, test: tests, workspace: {} });
  writeFiles(folder, [
    { path: 'Cargo.toml', content: toml },
    { path: 'libraries.rs', content: ['#![allow(non_snake_case)]\n', ...loads].join('\n') },
  ]);
  return join(folder, 'Cargo.toml');
}

/** As in a Cargo package's `tests`: each `<name>.rs` and each `<name>/main.rs`. */
function testFiles(folder: string): { name: string; path: string }[] {
  return readdirSync(folder)
    .filter((entry) => !entry.startsWith('.'))
    .sort()
    .map((entry) => ({
      name: entry.replace(/\.rs$/, '').replace(/[^\w-]/g, '_'),
      path: entry.endsWith('.rs') ? join(folder, entry) : join(folder, entry, 'main.rs'),
    }))
    .filter(({ path }) => existsSync(path));
}

function boundCrate(bindings: string): string {
  return findIn(join(bindings, 'Cargo.toml'), /^name = "(.+)"$/m);
}

/** It is `ffi` unless a struct has that name. */
function ffiModule(binding: string): string {
  return findIn(binding, /^pub mod (\w+) \{$/m);
}

function findIn(path: string, pattern: RegExp): string {
  const found = pattern.exec(readTextFile(path).text)?.[1];
  if (found) return found;
  throw failure(`${shown(path)} is not as \`bind-rust\` wrote it`, { hint: 'run that again' });
}
