import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { failure } from '@ea/core';
import { executor, languageWork, searchFirst, type LanguageTask } from '@ea/core/nx';
import { findPython, run, runChecked, shown } from '@ea/core/toolchain';
import { TEST_REQUIREMENTS } from '../../versions';

export interface TestOptions {
  readonly python?: string;
  readonly args?: readonly string[];
}

const IMPORT_ALL = 'import importlib, sys\nfor name in sys.argv[1:]: importlib.import_module(name)';
const NO_TESTS_COLLECTED = 5;

async function test({ python: option, args = [] }: TestOptions, task: LanguageTask): Promise<void> {
  const python = await findPython(TEST_REQUIREMENTS, { python: option, root: task.workspaceRoot });
  const env = {
    ...task.env,
    PYTHONPATH: searchFirst('PYTHONPATH', task.bindings),
    // Bytecode would land in the output of `bind-python`.
    PYTHONDONTWRITEBYTECODE: '1',
  };

  const modules = readdirSync(task.bindings).flatMap((file) => /^(\w+)\.py$/.exec(file)?.[1] ?? []);
  await runChecked('import the bindings', python, ['-c', IMPORT_ALL, ...modules], {
    cwd: task.bindings,
    // A native module that does not fit would be passed over in silence, and go untested.
    env: buildsNative(task) && !process.env.EA_BACKEND ? { ...env, EA_BACKEND: 'native' } : env,
  });

  const tests = task.tests ?? task.projectRoot;
  const quiet = ['-p', 'no:cacheprovider', `--ignore=${join(task.projectRoot, 'dist')}`];
  const { ok, code, signal } = await run(python, ['-m', 'pytest', ...quiet, tests, ...args], {
    cwd: task.projectRoot,
    env,
    inherit: true,
  });
  // With arguments, an empty run more likely means a mistyped filter.
  if (code === NO_TESTS_COLLECTED && args.length === 0) {
    task.log(`${shown(tests)} has no Python tests. The bindings import: ${modules.join(', ')}.`);
  } else if (!ok) {
    throw failure(
      `pytest ${signal ? `was ended by ${signal}` : `exited with code ${String(code)}`}`,
    );
  }
}

function buildsNative({ context, projectName, target }: LanguageTask): boolean {
  const targets = context.projectsConfigurations.projects[projectName]?.targets ?? {};
  return (target.dependsOn ?? []).some(
    (name) => typeof name === 'string' && targets[name]?.executor === '@ea/plugin-python:native',
  );
}

export default executor(languageWork('python', test));
