import { join } from 'node:path';
import type { GeneratorCallback, Tree } from '@nx/devkit';
import { failure, quote } from '@ea/core';
import { at, textAt } from '@ea/core/inference';
import { chosenProject, modulesOf, outputFolder, type Project } from '@ea/core/nx';
import { aboutOf, shown, workspacePython } from '@ea/core/toolchain';
import { distributionName } from '../../distribution';
import { installEditable } from '../../editable';
import { bindTarget } from '../../packages';
import { pythonVersion } from '../../pep440';
import { HATCHLING, OLDEST_NUMPY, TEST_REQUIREMENTS } from '../../versions';

/** What pip installs from, within the project. */
const SOURCE = 'dist/.build/editable';

export interface DevelopOptions {
  readonly project?: string;
  readonly python?: string;
}

/** All the work is in the callback, which Nx leaves out of a dry run. */
export default async function develop(
  { root }: Tree,
  options: DevelopOptions,
): Promise<GeneratorCallback> {
  const project = await chosenProject(options.project);
  if (modulesOf(project).length === 0 || !bindTarget(project.targets)) {
    throw failure(`the project ${quote(project.name)} has no Python bindings`, {
      hint: 'name a project that has kernels, and run `nx g @ea/plugin-python:init`',
    });
  }
  const folder = join(root, project.root, outputFolder('python', 'bind'));
  const wheel = wheelOptions(project);
  const [name, own] = [at(wheel, 'name'), at(wheel, 'dependencies')];
  const version = textAt(wheel, 'version');
  return async () => {
    const choice = { python: options.python, root };
    const python = await workspacePython([...TEST_REQUIREMENTS, HATCHLING], choice);
    await installEditable(
      python,
      {
        name: typeof name === 'string' ? name : distributionName(project.name),
        version: pythonVersion(aboutOf({ version }, join(root, project.root)).version),
        folder,
        dependencies: [`numpy>=${OLDEST_NUMPY}`, ...(Array.isArray(own) ? own.map(String) : [])],
      },
      join(root, project.root, SOURCE),
    );
    const interpreter = python.includes('/') ? shown(python) : python;
    console.log(`${interpreter} now imports from ${shown(folder)}.`);
  };
}

/** With the wheel's name, either of the two replaces the other, and neither hides it. */
function wheelOptions({ targets = {} }: Project): unknown {
  return Object.values(targets).find(({ executor }) => executor === '@ea/plugin-python:package')
    ?.options;
}
