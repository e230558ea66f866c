import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { failure } from '@ea/core';
import { textAt } from '@ea/core/inference';
import { testExecutor, type ConsumerTask, type LanguageTask } from '@ea/core/nx';
import {
  programFailure,
  readTextFile,
  run,
  runChecked,
  shown,
  writeFiles,
} from '@ea/core/toolchain';
import { localDependencies } from '../../consumers';
import { INDEX } from '../../generate/layout';
import { linkPackage } from '../../links';
import { hasOtherRunner, hasTests } from '../../runners';

export interface TestOptions {
  readonly args?: readonly string[];
}

const NO_SETTINGS = 'vitest.config.mjs';

async function kernels(options: TestOptions, task: LanguageTask): Promise<void> {
  const index = pathToFileURL(join(task.bindings, `${INDEX}.mjs`)).href;
  const importing = ['-e', 'import(process.argv[1])', index];
  await runChecked('import the bindings', process.execPath, importing, { env: task.env });
  task.log(`Imported ${task.modules.map(({ name }) => name).join(', ')}`);
  if (!task.tests) return;
  const manifest: unknown = JSON.parse(readTextFile(join(task.bindings, 'package.json')).text);
  linkPackage(task.tests, textAt(manifest, 'name') ?? '', task.bindings);
  await vitest(task.tests, options, task);
}

async function consumer(options: TestOptions, task: ConsumerTask): Promise<void> {
  const { text } = readTextFile(join(task.folder, 'package.json'));
  for (const { name, path } of localDependencies(text)) {
    const target = resolve(task.folder, path);
    if (task.bindings.includes(target)) linkPackage(task.folder, name, target);
  }
  if (hasOtherRunner(task.folder, JSON.parse(text))) {
    task.log(
      `The tests in ${shown(task.folder)} are not vitest's, so they are left to its own \`test\``,
    );
  } else {
    await vitest(task.folder, options, task);
  }
}

async function vitest(
  folder: string,
  { args = [] }: TestOptions,
  { env, buildFolder, log }: LanguageTask | ConsumerTask,
): Promise<void> {
  // Settings further up are for the workspace's other tests.
  const hasConfig = readdirSync(folder).some((name) =>
    /^vite(st)?\.config\.[cm]?[jt]s$/.test(name),
  );
  if (!hasTests(folder) && !(hasConfig && findVitest(folder))) {
    log(`There are no tests in ${shown(folder)}`);
    return;
  }
  const program = findVitest(folder);
  if (!program) {
    throw failure(`the tests in ${shown(folder)} need vitest, which is not installed`, {
      hint: 'run `npm install --save-dev vitest`, or set the plugin option `testTargetName` to false',
    });
  }
  const flags = ['run', '--passWithNoTests', '--root', folder];
  if (!hasConfig) {
    writeFiles(buildFolder, [{ path: NO_SETTINGS, content: 'export default {};\n' }]);
    flags.push('--config', join(buildFolder, NO_SETTINGS));
  }
  const result = await run(process.execPath, [program, ...flags, ...args], {
    cwd: folder,
    env,
    inherit: true,
  });
  if (!result.ok) throw programFailure('vitest', result);
}

/** The one that the tests themselves import. */
function findVitest(folder: string): string | undefined {
  try {
    const manifest = createRequire(join(folder, 'package.json')).resolve('vitest/package.json');
    return join(dirname(manifest), 'vitest.mjs');
  } catch {
    return undefined;
  }
}

export default testExecutor('js', { kernels, consumer });
