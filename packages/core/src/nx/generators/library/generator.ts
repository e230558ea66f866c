import { posix } from 'node:path';
import type { Tree } from '@nx/devkit';
import { moduleName } from '../../../model/names';
import { createFiles } from '../../generate';
import { devkit } from '../../devkit';
import { foreignName } from '../../inference/consumer-targets';
import { initGenerator } from '../../init';
import { newProject, type NewProjectOptions } from '../new-project';
import { starterKernel } from '../starter';

export interface LibraryOptions extends NewProjectOptions {
  readonly package?: string;
}

export default async function library(tree: Tree, options: LibraryOptions): Promise<void> {
  // Set even if the Python plugin is not registered yet: until it is, Nx drops the target.
  const bind = foreignName('python', 'bind', (await devkit()).readNxJson(tree) ?? {});
  const targets = bind ? { [bind]: { options: { package: options.package ?? true } } } : undefined;
  const { name, root, manifest } = await newProject(tree, options, targets);
  createFiles(tree, [
    manifest,
    { path: posix.join(root, `${moduleName(name)}.ea`), text: starterKernel('scale') },
  ]);
  await initGenerator()(tree, options);
}
