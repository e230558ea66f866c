import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { failure, quote } from '@ea/core';
import type { PackageTask } from '@ea/core/nx';
import { readFolder, type OutputFile } from '@ea/core/toolchain';
import { importName, moduleFileName } from '../../generate/names';
import { packageFolder } from '../../generate/package';
import { topOf } from '../../own-code';
import { boundPackage } from '../../packages';
import { typedPackage } from '../../wheel';

export type Extension = PackageTask['binaries'][number];

/** What the wheel holds, by its path once installed. A binding finds its binaries beside itself. */
export function installedFiles(task: PackageTask, extensions: readonly Extension[]): OutputFile[] {
  const binaries = [...task.binaries, ...extensions];
  const name = boundPackage(task.bindings);
  if (name === undefined) {
    return task.modules.flatMap(({ name: module }) =>
      typedPackage(
        importName(module),
        readFileSync(join(task.bindings, moduleFileName(module))),
        binaries.filter((each) => each.module === module),
      ),
    );
  }

  const [top, folder] = [topOf(name), packageFolder(name)];
  const code = readFolder(join(task.bindings, top))
    .filter(({ path }) => !path.split('/').includes('__pycache__'))
    .map((file) => ({ ...file, path: `${top}/${file.path}` }));
  for (const { path } of binaries) {
    const module = `${path.replace(/\..*/, '')}.py`;
    if (!code.some((each) => each.path === `${folder}/${module}`)) continue;
    throw failure(`once installed, ${quote(path)} would be imported in place of ${quote(module)}`, {
      hint: 'rename one of the two modules',
    });
  }
  return [...code, ...binaries.map((file) => ({ ...file, path: `${folder}/${file.path}` }))];
}
