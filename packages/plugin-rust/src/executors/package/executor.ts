import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { printToml } from '@ea/core';
import { at, readToml, textAt } from '@ea/core/inference';
import { executor, packageWork, type PackageOptions, type PackageTask } from '@ea/core/nx';
import {
  readFolder,
  readTextFile,
  runChecked,
  writeFiles,
  type OutputFile,
} from '@ea/core/toolchain';
import { CARGO_HINT } from '../../versions';

const MANIFEST = 'Cargo.toml';

/** The bound crate with the libraries beside its modules, as a folder and as Cargo's archive. */
async function buildCrate(_options: PackageOptions, task: PackageTask): Promise<OutputFile[]> {
  const bound = readToml(readTextFile(join(task.bindings, MANIFEST)).text) as object;
  const name = textAt(bound, 'package', 'name') ?? '';
  const contents = [
    ...readFolder(task.bindings).filter(({ path }) => /^\w+\.rs$/.test(path)),
    ...task.binaries,
  ];
  // With `include`, Cargo does not ask git, which commonly ignores libraries.
  const include = ['/*.rs', '/*.so'];
  const about = { ...(at(bound, 'package') as object), ...task.about, include };
  const files = [{ path: MANIFEST, content: printToml({ ...bound, package: about }) }, ...contents];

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

export default executor(packageWork('rust', buildCrate));
