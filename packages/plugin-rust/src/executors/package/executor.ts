import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { archiveFileName, printToml } from '@ea/core';
import { at, readToml, textAt } from '@ea/core/inference';
import {
  boundModules,
  checkHasArchives,
  executor,
  packageWork,
  type LinkOptions,
  type PackageOptions,
  type PackageTask,
} from '@ea/core/nx';
import { readTextFile, runChecked, writeFiles, type OutputFile } from '@ea/core/toolchain';
import { crateLanguage } from '../../index';
import { CARGO_HINT } from '../../versions';

const MANIFEST = 'Cargo.toml';

/** The crate with its kernels inside, as a folder and as Cargo's archive. */
async function buildCrate(
  options: PackageOptions & LinkOptions,
  task: PackageTask,
): Promise<OutputFile[]> {
  const bound = readToml(readTextFile(join(task.bindings, MANIFEST)).text);
  const name = textAt(bound, 'package', 'name') ?? '';
  const files = crateFiles(name, options, task);

  const [source, target] = [join(task.scratch, 'crate'), join(task.scratch, 'target')];
  writeFiles(source, files);
  // A lock file would need the registry, and would differ from day to day.
  const flags = [
    '--offline',
    '--no-verify',
    '--no-metadata',
    '--exclude-lockfile',
    '--allow-dirty',
  ];
  await runChecked(
    'package the crate',
    'cargo',
    ['package', '--manifest-path', join(source, MANIFEST), '--target-dir', target, ...flags],
    {
      // The project's folder chooses the toolchain, as it does for the task's key.
      cwd: task.projectRoot,
      timeLimit: 600,
      hint: CARGO_HINT,
    },
  );
  const archive = `${name}-${task.about.version}.crate`;
  return [
    { path: archive, content: readFileSync(join(target, 'package', archive)) },
    ...files.map((file) => ({ ...file, path: `${name}/${file.path}` })),
  ];
}

/** Printed anew, as the workspace's own crate may be linked the other way. */
function crateFiles(name: string, { link: given }: LinkOptions, task: PackageTask): OutputFile[] {
  const link =
    given ?? (task.modules.every(({ kind }) => kind === 'source') ? 'static' : 'dynamic');
  if (link === 'static') checkHasArchives(task);
  const { generate, assemble } = crateLanguage(name);
  const [modules, options] = [boundModules(task), { libraryDirectory: '.', link }];
  const printed = [
    ...modules.flatMap((each) => generate(each, options)),
    ...(assemble?.(modules, options) ?? []),
  ];
  const binaries = task.binaries.map((library) => {
    const path = archiveFileName(library.path);
    return link === 'static'
      ? { path, content: readFileSync(join(task.libraries, path)) }
      : library;
  });
  // With `include`, Cargo does not ask git, which commonly ignores libraries.
  const include = ['/*.rs', link === 'static' ? '/*.a' : '/*.so'];
  const described = (text: string): string => {
    const tables = readToml(text) as object;
    return printToml({
      ...tables,
      package: { ...(at(tables, 'package') as object), ...task.about, include },
    });
  };
  const sources = printed.map(({ path, text }) => ({
    path,
    content: path === MANIFEST ? described(text) : text,
  }));
  return [...sources, ...binaries];
}

export default executor(packageWork('rust', buildCrate));
