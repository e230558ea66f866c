// Builds packages. Most of that is reading the declarations of Node, Nx and zod, so a batch of
// packages shares one reading of them.
import { join } from 'node:path';
import ts from 'typescript';
import { build } from 'vite';

/** @typedef {import('@nx/devkit').ExecutorContext} Context */

/** @type {Map<string, ts.SourceFile | undefined>} */
const parsed = new Map();

/**
 * `npm run typecheck` checks the types, so this only writes them.
 * @param {string} folder
 * @returns {string} The errors.
 */
function declare(folder) {
  const path = join(folder, 'tsconfig.lib.json');
  const { config } = ts.readConfigFile(path, ts.sys.readFile);
  const { options, fileNames, errors } = ts.parseJsonConfigFileContent(config, ts.sys, folder);
  const plain = ts.createCompilerHost(options);
  /** @type {ts.CompilerHost} */
  const host = {
    ...plain,
    jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
    getSourceFile(name, ...rest) {
      if (!parsed.has(name)) parsed.set(name, plain.getSourceFile(name, ...rest));
      return parsed.get(name);
    },
  };
  const program = ts.createProgram(fileNames, { ...options, noCheck: true }, host);
  return ts.formatDiagnostics([...errors, ...program.emit().diagnostics], host);
}

/**
 * @param {string} project
 * @param {Context} context
 * @returns {Promise<{ success: boolean, terminalOutput: string }>}
 */
async function buildProject(project, { root, projectsConfigurations }) {
  const folder = join(root, projectsConfigurations.projects[project]?.root ?? '');
  const terminalOutput = await build({ configFile: join(folder, 'vite.config.mts') })
    .then(() => declare(folder))
    .catch(String);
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
