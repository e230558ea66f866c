// Builds packages under Nx. A batch of them loads the bundler only once.
import { join } from 'node:path';
import { buildPackage } from './package.mjs';

/** @typedef {import('@nx/devkit').ExecutorContext} Context */

/**
 * @param {string} project
 * @param {Context} context
 * @returns {Promise<{ success: boolean, terminalOutput: string }>}
 */
async function buildProject(project, { root, projectsConfigurations }) {
  const folder = join(root, projectsConfigurations.projects[project]?.root ?? '');
  const terminalOutput = await buildPackage(folder).then(() => '', String);
  return { success: terminalOutput === '', terminalOutput };
}

/** @type {import('@nx/devkit').PromiseExecutor} */
export default async function library(_options, context) {
  const { success, terminalOutput } = await buildProject(context.projectName ?? '', context);
  process.stderr.write(terminalOutput);
  return { success };
}

/** @type {import('@nx/devkit').TaskGraphExecutor} */
export async function* batch({ tasks, dependencies }, _options, _overrides, context) {
  // A package comes after those that it builds on.
  /** @type {(id: string) => string[]} */
  const inOrder = (id) => [...(dependencies[id] ?? []).flatMap((each) => inOrder(each.id)), id];
  const ids = [...new Set(Object.keys(tasks).flatMap(inOrder))];
  for (const { id, target } of ids.flatMap((each) => tasks[each] ?? [])) {
    const startTime = Date.now();
    const result = await buildProject(target.project, context);
    yield { task: id, result: { ...result, startTime, endTime: Date.now() } };
  }
}
