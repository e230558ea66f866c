import { posix } from 'node:path';
import { offsetFromRoot, serializeJson, type Tree } from '@nx/devkit';
import { determineProjectNameAndRootOptions } from '@nx/devkit/internal';
import { failure, quote } from '../../../model/diagnostic';
import { moduleName } from '../../../model/names';
import { allProjects, createFiles, type Project } from '../../generate';
import { initGenerator, type InitOptions } from '../../init';
import { modulesOf } from '../../layout';
import { starterKernel } from '../starter';

export interface LibraryOptions extends InitOptions {
  readonly directory: string;
  readonly name?: string;
  readonly tags?: readonly string[];
}

export default async function library(tree: Tree, options: LibraryOptions): Promise<void> {
  const { projectName: name, projectRoot } = await determineProjectNameAndRootOptions(tree, {
    directory: options.directory,
    name: options.name,
    projectType: 'library',
  });
  const root = posix.normalize(projectRoot);
  checkIsFree(name, root, await allProjects());

  const $schema = `${offsetFromRoot(root)}node_modules/nx/schemas/project-schema.json`;
  const project = { name, $schema, projectType: 'library', tags: options.tags };
  createFiles(tree, [
    { path: posix.join(root, 'project.json'), text: `${serializeJson(project)}\n` },
    { path: posix.join(root, `${moduleName(name)}.ea`), text: starterKernel('scale') },
  ]);
  await initGenerator()(tree, options);
}

function checkIsFree(name: string, root: string, projects: readonly Project[]): void {
  if (/(^|\/)(dist|node_modules)(\/|$)/.test(root)) {
    throw failure(`kernels in ${quote(root)} would not be found`, {
      hint: 'choose a folder that is not under `dist` or `node_modules`',
    });
  }
  for (const project of projects) {
    // A project.json here would take these away from the project that has them now.
    const held = ['', ...modulesOf(project).map(({ path }) => path)]
      .map((path) => posix.relative(root, posix.join(project.root, path)))
      .some((path) => !path.startsWith('../') && path !== '..');
    if (held) {
      throw failure(`${quote(root)} holds files of the project ${quote(project.name)}`, {
        hint: 'choose another folder, or add to that project with `nx g @ea/core:kernel`',
      });
    }
    if (project.name === name) {
      throw failure(`there is a project ${quote(name)} already, in ${quote(project.root)}`, {
        hint: 'choose another name with --name',
      });
    }
  }
}
