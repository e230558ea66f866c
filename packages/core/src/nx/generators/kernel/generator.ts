import { posix } from 'node:path';
import type { Tree } from '@nx/devkit';
import { failure, quote } from '../../../model/diagnostic';
import { chosenProject, createFiles } from '../../generate';
import { initGenerator } from '../../init';
import { modulesOf } from '../../layout';
import { starterKernel } from '../starter';

export interface KernelOptions {
  readonly name: string;
  readonly project?: string;
}

export default async function kernel(tree: Tree, options: KernelOptions): Promise<void> {
  const name = options.name.replaceAll('-', '_');
  const text = starterKernel(name);
  const project = await chosenProject(options.project);
  const modules = modulesOf(project);

  const rival = modules.find((each) => each.name === name);
  if (rival) {
    throw failure(`the project has a module ${quote(name)} already`, {
      file: posix.join(project.root, rival.path),
      hint: 'choose another name',
    });
  }
  const folder = posix.dirname(modules.find(({ kind }) => kind === 'source')?.path ?? '.');
  createFiles(tree, [{ path: posix.join(project.root, folder, `${name}.ea`), text }]);
  await initGenerator()(tree, { skipFormat: true });
}
