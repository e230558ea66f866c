// What the `test` executors of the plugins that write Python share.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { LanguageTask } from '@ea/core/nx';
import { programFailure, run, runChecked, shown, type RunResult } from '@ea/core/toolchain';
import { importingFrom, PYTEST_ARGS } from './pytest-command';

export interface TestOptions {
  readonly python?: string;
  readonly args?: readonly string[];
}

export interface PytestRun {
  readonly python: string;
  /** The folder of tests. With none, the bindings are only imported. */
  readonly tests: string | undefined;
  readonly args?: readonly string[];
  /** Folders that hold no tests of this language. */
  readonly ignored?: readonly string[];
  /**
   * Folders of the project that are copied among the bindings, and where to. Their tests are run
   * there, as pytest would import the originals as a package with no bindings.
   */
  readonly copied?: Readonly<Record<string, string>>;
  /** Folders to import from, after that of the bindings. */
  readonly imports?: readonly string[];
  readonly env?: Readonly<Record<string, string>>;
  /** The modules to import. The default is all the bindings. */
  readonly modules?: readonly string[];
}

const IMPORT_ALL = 'import importlib, sys\nfor name in sys.argv[1:]: importlib.import_module(name)';
const NO_TESTS_COLLECTED = 5;

/** Imports the bindings, and then runs pytest. */
export async function runPytest(task: LanguageTask, given: PytestRun): Promise<void> {
  const { python, tests, args = [], ignored = [], imports = [], copied = {} } = given;
  const env = { ...task.env, ...given.env, ...importingFrom(task.bindings, ...imports) };

  const modules =
    given.modules ??
    readdirSync(task.bindings).flatMap((file) => /^(\w+)\.py$/.exec(file)?.[1] ?? []);
  await runChecked('import the bindings', python, ['-c', IMPORT_ALL, ...modules], {
    cwd: task.bindings,
    // A native module that does not fit would be passed over in silence, and go untested.
    env: buildsNative(task) && !process.env.EA_BACKEND ? { ...env, EA_BACKEND: 'native' } : env,
  });
  const noTests = (): void =>
    task.log(
      `${shown(tests ?? task.projectRoot)} has no Python tests. The bindings import: ${modules.join(', ')}.`,
    );
  if (tests === undefined) {
    noTests();
    return;
  }

  const ignore = ['dist', ...ignored, ...Object.keys(copied)].map(
    (folder) => `--ignore=${join(task.projectRoot, folder)}`,
  );
  // One run cannot both ignore `dist` and look inside it.
  const copies = Object.values(copied).map((folder) => join(task.bindings, folder));
  let empty: RunResult | undefined;
  let passed = false;
  for (const folder of [tests, ...copies.filter(holdsTests)]) {
    const pytest = [...PYTEST_ARGS, ...ignore, folder, ...args];
    const result = await run(python, pytest, { cwd: task.projectRoot, env, inherit: true });
    if (result.ok) passed = true;
    else if (result.code === NO_TESTS_COLLECTED) empty = result;
    else throw programFailure('pytest', result);
  }
  if (passed) return;
  // With arguments, an empty run more likely means a mistyped filter.
  if (empty && args.length > 0) throw programFailure('pytest', empty);
  noTests();
}

function holdsTests(folder: string): boolean {
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return paths.some((path) => /(^|\/)test_\w*\.py$|_test\.py$/.test(path));
}

/** Whether the task depends on its own plugin's `native` executor. */
export function buildsNative({ context, projectName, target }: LanguageTask): boolean {
  const targets = context.projectsConfigurations.projects[projectName]?.targets ?? {};
  const native = target.executor?.replace(/:\w+$/, ':native');
  return (target.dependsOn ?? []).some(
    (name) => typeof name === 'string' && targets[name]?.executor === native,
  );
}
