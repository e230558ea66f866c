import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { failure, quote } from '@ea/core';
import {
  bindFiles,
  readFolder,
  writeFiles,
  type OutputFile,
  type PackageJob,
  type Shipment,
} from '@ea/core/toolchain';
import { importName, moduleFileName } from '../generate/names';
import { packageFolder, packageLanguage } from '../generate/package';
import { language } from '../index';
import { checkOwnCode, ownCode, topOf } from '../own-code';
import { typedPackage } from '../wheel';

export type ModuleBinary = Shipment['binaries'][number];

/** Writes to `folder` what `bind-python` would, for the package `name` or for none. */
export async function bindShipment(
  { metadata, modules }: Shipment,
  name: string | undefined,
  folder: string,
  { projectRoot }: PackageJob,
): Promise<void> {
  // Beside the bindings. The folder above may have another package's library of that name.
  const options = { native: true, libraryDirectory: packageFolder(name ?? '') || '.' };
  await bindFiles(metadata, name === undefined ? language : packageLanguage(name), folder, options);
  if (name === undefined) return;
  const names = modules.map((each) => each.name);
  const own = ownCode(projectRoot, name, names);
  checkOwnCode(projectRoot, name, names, own);
  writeFiles(folder, own);
}

/** What the wheel holds, by its path once installed. A binding finds its binaries beside itself. */
export function installedFiles(
  bindings: string,
  name: string | undefined,
  binaries: readonly ModuleBinary[],
): OutputFile[] {
  if (name === undefined) {
    return [...new Set(binaries.map(({ module }) => module))].flatMap((module) =>
      typedPackage(
        importName(module),
        readFileSync(join(bindings, moduleFileName(module))),
        binaries.filter((each) => each.module === module),
      ),
    );
  }

  const [top, folder] = [topOf(name), packageFolder(name)];
  const code = readFolder(join(bindings, top)).map((file) => ({
    ...file,
    path: `${top}/${file.path}`,
  }));
  for (const { path } of binaries.filter((each) => /\.(so|pyd)$/.test(each.path))) {
    const module = `${path.replace(/\..*/, '')}.py`;
    if (!code.some((each) => each.path === `${folder}/${module}`)) continue;
    throw failure(`once installed, ${quote(path)} would be imported in place of ${quote(module)}`, {
      hint: 'rename one of the two modules',
    });
  }
  return [...code, ...binaries.map((file) => ({ ...file, path: `${folder}/${file.path}` }))];
}
