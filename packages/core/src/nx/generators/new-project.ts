import { posix, relative } from 'node:path';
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
  const { offsetFromRoot, serializeJson, workspaceRoot } = await devkit();
  const root = folderOf(options.directory, workspaceRoot);
  const name = nameOf(options);
  checkIsFree(name, root, await allProjects());

  const $schema = `${offsetFromRoot(root)}node_modules/nx/schemas/project-schema.json`;
  const project = { name, $schema, projectType: 'library', tags: options.tags, targets };
  const manifest = { path: posix.join(root, 'project.json'), text: `${serializeJson(project)}\n` };
  return { name, root, manifest };
}

/** As for Nx's own generators, `directory` starts at the current folder, unless it spells that out. */
function folderOf(directory: string, workspaceRoot: string): string {
  // `npm run` moves to the package's folder, and says in this variable where the user is.
  const { INIT_CWD = '' } = process.env;
  const current = INIT_CWD.startsWith(workspaceRoot) ? INIT_CWD : process.cwd();
  const [given, here] = [slashed(directory), slashed(relative(workspaceRoot, current))];
  const root = posix.join(`${given}/`.startsWith(`${here}/`) ? '.' : here, `./${given}`);
  if (root === '..' || root.startsWith('../')) {
    throw failure(`${quote(directory)} is outside the workspace`);
  }
  return slashed(root);
}

function nameOf({ directory, name: given }: NewProjectOptions): string {
  const path = slashed(directory);
  // A folder such as `libs/@acme/k` gives a name with its scope.
  const name = given ?? /@[^@/]+\/[^@]+/.exec(path)?.[0] ?? posix.basename(path);
  if (/^(@[\w.~-]+\/[\w.~-]+|[a-z][^:]*)$/i.test(name)) return name;
  throw failure(`${quote(name)} cannot be the name of a project`, {
    hint: 'give --name one that starts with a letter and has no `:`, or one like `@scope/name`',
  });
}

function slashed(path: string): string {
  return path.replaceAll('\\', '/').replace(/\/+$/, '');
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
