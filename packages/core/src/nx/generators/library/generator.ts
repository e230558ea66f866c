import { posix } from 'node:path';
import type { Tree } from '@nx/devkit';
import { moduleName } from '../../../model/names';
import { createFiles } from '../../generate';
import { initGenerator } from '../../init';
import { newProject, type NewProjectOptions } from '../new-project';
import { starterKernel } from '../starter';

export default async function library(tree: Tree, options: NewProjectOptions): Promise<void> {
  const { name, root, manifest } = await newProject(tree, options);
  createFiles(tree, [
    manifest,
    { path: posix.join(root, `${moduleName(name)}.ea`), text: starterKernel('scale') },
  ]);
  await initGenerator()(tree, options);
}
