import { posix } from 'node:path';
import type { ProjectConfiguration, Tree } from '@nx/devkit';
import { failure, quote } from '../../model/diagnostic';
import type { GeneratedFile } from '../../print/language';
import { devkit } from '../devkit';
import { allProjects, type Project } from '../generate';
import type { InitOptions } from '../init';
import { modulesOf } from '../layout';

export interface NewProjectOptions extends InitOptions {
  readonly directory: string;
  readonly name?: string;
  readonly tags?: readonly string[];
}

/** A new project's name, folder and `project.json`. Throws if the name or the folder is taken. */
export async function newProject(
  tree: Tree,
  options: NewProjectOptions,
  targets?: ProjectConfiguration['targets'],
): Promise<{ name: string; root: string; manifest: GeneratedFile }> {
  // Loaded here, since executors share this entry of the package.
  const { determineProjectNameAndRootOptions } = await import('@nx/devkit/internal');
  const { projectName: name, projectRoot } = await determineProjectNameAndRootOptions(tree, {
    directory: options.directory,
    name: options.name,
    projectType: 'library',
  });
  const root = posix.normalize(projectRoot);
  checkIsFree(name, root, await allProjects());

  const { offsetFromRoot, serializeJson } = await devkit();
  const $schema = `${offsetFromRoot(root)}node_modules/nx/schemas/project-schema.json`;
  const project = { name, $schema, projectType: 'library', tags: options.tags, targets };
  const manifest = { path: posix.join(root, 'project.json'), text: `${serializeJson(project)}\n` };
  return { name, root, manifest };
}

function checkIsFree(name: string, root: string, projects: readonly Project[]): void {
  if (/(^|\/)(dist|node_modules)(\/|$)/.test(root)) {
    throw failure(`a project in ${quote(root)} would not be found`, {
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
