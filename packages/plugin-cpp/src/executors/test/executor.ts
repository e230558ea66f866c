import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { failure } from '@ea/core';
import {
  archivesFor,
  boundModules,
  testExecutor,
  type ConsumerTask,
  type LanguageTask,
} from '@ea/core/nx';
import {
  CXX_HINT,
  cxxCommand,
  endingOf,
  readTextFile,
  run,
  shown,
  wordsOf,
  writeFiles,
} from '@ea/core/toolchain';
import { FLAGS_FILE, flagsIn } from '../../consumers';
import { printLoadCheck } from '../../generate/load-check';

export interface TestOptions {
  readonly flags?: readonly string[];
  readonly args?: readonly string[];
}

function kernels(options: TestOptions, task: LanguageTask): Promise<void> {
  const found = task.tests ? sourcesIn(task.tests) : [];
  const sources = found.length > 0 ? found : [writeLoadCheck(task)];
  return runAll(sources, [], options, {
    ...task,
    folder: task.projectRoot,
    bindings: [task.bindings],
  });
}

/** Each program in `tests` is built with the project's flags, and all of `src` but its `main`. */
async function consumer(options: TestOptions, task: ConsumerTask): Promise<void> {
  const tests = join(task.folder, 'tests');
  const sources = sourcesIn(tests);
  if (sources.length === 0) throw failure(`${shown(tests)} has no C++ tests`);
  const flags = flagsIn(readTextFile(join(task.folder, FLAGS_FILE)).text);
  const shared = sourcesIn(join(task.folder, 'src')).filter((path) => !/\/main\.\w+$/.test(path));
  await runAll(sources, [...shared, ...flags], options, task);
}

async function runAll(
  sources: readonly string[],
  common: readonly string[],
  options: TestOptions,
  task: ConsumerTask,
): Promise<void> {
  mkdirSync(task.buildFolder, { recursive: true });
  const faults: string[] = [];
  for (const source of sources) {
    const fault = await faultOf(source, common, options, task);
    task.log(`${fault ? 'FAILED' : 'passed'} ${shown(source)}`);
    if (fault) faults.push(`${shown(source)} ${fault}`);
  }
  if (faults.length > 0) throw failure(faults.join('\n'));
}

function sourcesIn(folder: string): string[] {
  if (!existsSync(folder)) return [];
  const names = readdirSync(folder).filter((name) => /^[^.].*\.(cpp|cc|cxx)$/.test(name));
  return names.sort().map((name) => join(folder, name));
}

function writeLoadCheck(task: LanguageTask): string {
  task.log(`${shown(task.projectRoot)} has no C++ tests. Checking that the libraries load.`);
  writeFiles(task.buildFolder, [{ path: 'load.cpp', content: printLoadCheck(boundModules(task)) }]);
  return join(task.buildFolder, 'load.cpp');
}

/** Builds one program and runs it. Both write to the task's own output. */
async function faultOf(
  source: string,
  common: readonly string[],
  { flags = [], args = [] }: TestOptions,
  { bindings, buildFolder, folder: cwd, env }: ConsumerTask,
): Promise<string | undefined> {
  const program = join(buildFolder, `${basename(source)}.out`);
  const [compiler, ...own] = cxxCommand();
  const build = [
    '-std=c++20',
    '-Wall',
    '-Wextra',
    '-pthread',
    ...bindings.flatMap((each) => ['-I', each]),
  ];
  const files = [source, ...common, ...bindings.flatMap(archivesFor), '-o', program];
  const given = [...wordsOf(process.env.CXXFLAGS), ...flags];
  const built = await run(compiler, [...own, ...build, ...files, ...given], {
    cwd,
    hint: CXX_HINT,
    inherit: true,
  });
  if (!built.ok) return 'does not compile';

  const result = await run(program, args, { cwd, env, inherit: true });
  return result.ok ? undefined : endingOf(result);
}

export default testExecutor('cpp', { kernels, consumer });
