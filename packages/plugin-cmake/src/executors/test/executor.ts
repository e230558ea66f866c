import { createHash } from 'node:crypto';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { failure } from '@ea/core';
import { boundModules, testExecutor, type ConsumerTask, type LanguageTask } from '@ea/core/nx';
import { programFailure, readFolder, run, shown, writeFiles } from '@ea/core/toolchain';
import { printLoadCheck } from '@ea/plugin-cpp';
import { CMAKE_HINT } from '../../versions';

export interface TestOptions {
  readonly configureArgs?: readonly string[];
  readonly args?: readonly string[];
}

const CONFIGURATION = 'Debug';

async function kernels(options: TestOptions, task: LanguageTask): Promise<void> {
  const source = task.tests ?? writeLoadCheck(task);
  if (!existsSync(join(source, 'CMakeLists.txt'))) {
    throw failure(`${shown(source)} has no CMakeLists.txt`);
  }
  const configureArgs = [`-DEA_BINDINGS_DIR=${task.bindings}`, ...(options.configureArgs ?? [])];
  await consumer(
    { ...options, configureArgs },
    { ...task, folder: source, bindings: [task.bindings] },
  );
}

async function consumer(options: TestOptions, task: ConsumerTask): Promise<void> {
  const { configureArgs = [], args = [] } = options;
  const build = join(task.buildFolder, 'build');
  const configure = [
    ...['-S', task.folder, '-B', build, '--no-warn-unused-cli'],
    ...[`-DCMAKE_PREFIX_PATH=${task.bindings.join(';')}`, ...configureArgs],
  ];
  discardIfChanged(build, configure, task.bindings);

  const step = async (title: string, program: string, given: readonly string[]): Promise<void> => {
    const result = await run(program, given, {
      cwd: build,
      env: task.env,
      hint: CMAKE_HINT,
      inherit: true,
    });
    if (!result.ok) throw programFailure(title, result);
  };
  const jobs = ['--parallel', String(availableParallelism())];
  await step('configuring with cmake', 'cmake', configure);
  await step('building with cmake', 'cmake', ['--build', '.', '--config', CONFIGURATION, ...jobs]);
  const strict = ['--output-on-failure', '--no-tests=error'];
  await step('ctest', 'ctest', ['-C', CONFIGURATION, ...strict, ...args]);
}

/**
 * A build folder remembers its paths, options and compiler, and it judges a header by its time,
 * which says nothing of one that came from a cache. So it is kept only while these stay the same.
 */
function discardIfChanged(
  build: string,
  configure: readonly string[],
  bindings: readonly string[],
): void {
  const { CXX, CXXFLAGS, CMAKE_GENERATOR, CMAKE_PREFIX_PATH } = process.env;
  const files = bindings.flatMap(readFolder).map(({ content }) => content.toString());
  const facts = [configure, CXX, CXXFLAGS, CMAKE_GENERATOR, CMAKE_PREFIX_PATH, files];
  const content = createHash('sha256').update(JSON.stringify(facts)).digest('hex');
  const stamp = join(build, 'ea.stamp');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === content) return;
  rmSync(build, { recursive: true, force: true });
  writeFiles(build, [{ path: 'ea.stamp', content }]);
}

function writeLoadCheck(task: LanguageTask): string {
  task.log(`${shown(task.projectRoot)} has no CMake tests. Checking that the libraries load.`);
  const folder = join(task.buildFolder, 'load');
  const project = [
    'cmake_minimum_required(VERSION 3.20)',
    'project(load LANGUAGES CXX)',
    'add_subdirectory("${EA_BINDINGS_DIR}" bindings)',
    'add_executable(load load.cpp)',
    ...task.modules.map(({ name }) => `target_link_libraries(load PRIVATE ea::${name})`),
    'enable_testing()',
    'add_test(NAME load COMMAND load)\n',
  ];
  writeFiles(folder, [
    { path: 'CMakeLists.txt', content: project.join('\n') },
    { path: 'load.cpp', content: printLoadCheck(boundModules(task)) },
  ]);
  return folder;
}

export default testExecutor('cmake', { kernels, consumer });
