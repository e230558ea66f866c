import { mkdirSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { failure } from '@ea/core';
import { boundModules, executor, languageWork, type LanguageTask } from '@ea/core/nx';
import { CXX_HINT, cxxCommand, run, shown, wordsOf, writeFiles } from '@ea/core/toolchain';
import { printLoadCheck } from '../../generate/load-check';

export interface TestOptions {
  readonly flags?: readonly string[];
  readonly args?: readonly string[];
}

async function test(options: TestOptions, task: LanguageTask): Promise<void> {
  mkdirSync(task.buildFolder, { recursive: true });
  const found = task.tests ? sourcesIn(task.tests) : [];
  const sources = found.length > 0 ? found : [writeLoadCheck(task)];

  const faults: string[] = [];
  for (const source of sources) {
    const fault = await faultOf(source, options, task);
    task.log(`${fault ? 'FAILED' : 'passed'} ${shown(source)}`);
    if (fault) faults.push(`${shown(source)} ${fault}`);
  }
  if (faults.length > 0) throw failure(faults.join('\n'));
}

function sourcesIn(folder: string): string[] {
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
  { flags = [], args = [] }: TestOptions,
  { bindings, buildFolder, projectRoot: cwd, env }: LanguageTask,
): Promise<string | undefined> {
  const program = join(buildFolder, `${basename(source)}.out`);
  const [compiler, ...own] = cxxCommand();
  const build = ['-std=c++20', '-Wall', '-Wextra', '-pthread', '-I', bindings];
  const files = [source, '-o', program];
  const given = [...wordsOf(process.env.CXXFLAGS), ...flags];
  const built = await run(compiler, [...own, ...build, ...files, ...given], {
    cwd,
    hint: CXX_HINT,
    inherit: true,
  });
  if (!built.ok) return 'does not compile';

  const { ok, code, signal } = await run(program, args, { cwd, env, inherit: true });
  if (ok) return undefined;
  return signal ? `was ended by ${signal}` : `exited with code ${String(code)}`;
}

export default executor(languageWork('cpp', test));
