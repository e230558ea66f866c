// One crate for all platforms, for `package-rust` and for `ea package --rust`.
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { printToml } from '@ea/core';
import { at, readToml } from '@ea/core/inference';
import type { LinkOptions, PackageOptions } from '@ea/core/nx';
import {
  nativeShipments,
  runChecked,
  writeFiles,
  type OutputFile,
  type PackageJob,
  type Packager,
} from '@ea/core/toolchain';
import { crateName } from '../generate/crate';
import { CARGO_HINT } from '../versions';
import { forBuildScript } from './build-script';
import { crateContents } from './contents';

export type Options = PackageOptions & LinkOptions;

const MANIFEST = 'Cargo.toml';

/** The crate with its kernels inside, as a folder and as Cargo's archive. */
export const buildPackage: Packager<Options> = async ({ link = 'static' }, job) => {
  const name = (job.bound.crate as string | undefined) ?? crateName(job.projectName);
  const { OUT_DIR: out, CARGO_CFG_TARGET_OS: system } = process.env;
  if (out && system && resolve(out) === job.packages) return forBuildScript(name, job);

  const contents = await crateContents(name, link, nativeShipments(job));
  // With `include`, Cargo does not ask git, which commonly ignores libraries.
  const include = [
    ...new Set(
      contents.flatMap(({ path }) =>
        path === MANIFEST ? [] : `/${path.replace(/\w[\w-]*(?=\.\w+$)/, '*')}`,
      ),
    ),
  ];
  const described = (text: string): string => {
    const tables = readToml(text) as object;
    return printToml({
      ...tables,
      package: { ...(at(tables, 'package') as object), ...job.about, include },
    });
  };
  const files = contents.map((file) =>
    file.path === MANIFEST ? { ...file, content: described(String(file.content)) } : file,
  );
  return [
    await archiveOf(name, files, job),
    ...files.map((file) => ({ ...file, path: `${name}/${file.path}` })),
  ];
};

async function archiveOf(
  name: string,
  files: readonly OutputFile[],
  { scratch, projectRoot, about }: PackageJob,
): Promise<OutputFile> {
  const [source, target] = [join(scratch, 'crate'), join(scratch, 'target')];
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
    // The project's folder chooses the toolchain, as it does for the task's key.
    { cwd: projectRoot, timeLimit: 600, hint: CARGO_HINT },
  );
  const path = `${name}-${about.version}.crate`;
  return { path, content: readFileSync(join(target, 'package', path)) };
}
