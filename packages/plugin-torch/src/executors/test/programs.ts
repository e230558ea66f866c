import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join, parse } from 'node:path';
import { failure } from '@ea/core';
import type { LanguageTask } from '@ea/core/nx';
import { runChecked, shown, wordsOf } from '@ea/core/toolchain';
import { buildsNative } from '@ea/plugin-python/pytest';
import { filesOf, MODULES_FOLDER } from '../../generate/layout';
import { compileProgram, findLibtorch } from '../../toolchain/libtorch';

/** Builds each `tests/torch/<name>.cpp` as the program `<name>` in the build folder, and runs it. */
export async function runPrograms(
  task: LanguageTask,
  modules: readonly string[],
  python: string,
): Promise<void> {
  const { tests, buildFolder, projectRoot } = task;
  // A Python test must never find the program of a file that has gone.
  rmSync(buildFolder, { recursive: true, force: true });
  const names = tests ? readdirSync(tests).filter((name) => /^[^.].*\.cpp$/.test(name)) : [];
  if (!tests || names.length === 0) return;
  if (!buildsNative(task)) {
    throw failure(`the C++ tests in ${shown(tests)} need the native libraries`, {
      hint: 'let this target depend on `native-torch`, or remove those tests',
    });
  }

  mkdirSync(buildFolder, { recursive: true });
  const torch = await findLibtorch(python);
  const libraries = modules.map((name) => join(task.native, filesOf(name).native));
  const includes = [task.bindings, join(projectRoot, MODULES_FOLDER)].flatMap((each) => [
    '-I',
    each,
  ]);
  const flags = [...includes, ...wordsOf(process.env.CXXFLAGS)];
  for (const name of names.sort()) {
    const [source, program] = [join(tests, name), join(buildFolder, parse(name).name)];
    await compileProgram(source, program, libraries, torch, flags);
    await runChecked(`pass ${shown(source)}`, program, [], { cwd: projectRoot, env: task.env });
    task.log(`passed ${shown(source)}`);
  }
}
