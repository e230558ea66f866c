// The Nx side that C and C++ share: a test is a program, and a consumer has a file of flags.
import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import type { PromiseExecutor } from '@nx/devkit';
import { failure, quote } from '../model/diagnostic';
import type { Module } from '../model/module';
import type { GeneratedFile } from '../print/language';
import { readTextFile, shown, writeFiles } from '../toolchain/system/files';
import { wordsOf } from '../toolchain/system/host';
import { endingOf, run } from '../toolchain/system/run';
import { testExecutor, type ConsumerTask } from './consumer';
import { FLAGS_FILE, flagsIn } from './inference/compile-flags';
import { archivesFor, boundModules, type LanguageTask } from './language';

/** How one language's test programs are built. */
export interface ProgramSpec {
  readonly language: string;
  /** As in "has no C++ tests". */
  readonly title: string;
  /** Those of a source, with no dot. */
  readonly extensions: readonly [string, ...string[]];
  /** The compiler and its first arguments, and how to get it. */
  readonly compiler: () => readonly [string, ...string[]];
  readonly hint: string;
  readonly standard: string;
  /** It holds the user's flags, as `CFLAGS` does. */
  readonly flagsVariable: string;
  /** The program for a project that has no tests. */
  readonly printLoadCheck: (modules: readonly Module[]) => string;
}

export interface ProgramOptions {
  readonly flags?: readonly string[];
  readonly args?: readonly string[];
}

/** The `test` executor of a language in which each source in `tests` is a program. */
export function programTests(spec: ProgramSpec): PromiseExecutor<ProgramOptions> {
  return testExecutor<ProgramOptions>(spec.language, {
    kernels: (options, task) => {
      const found = task.tests ? filesIn(task.tests, spec.extensions) : [];
      const sources = found.length > 0 ? found : [writeLoadCheck(spec, task)];
      const own = { ...task, folder: task.projectRoot, bindings: [task.bindings] };
      return runAll(spec, sources, [], options, own);
    },
    // Each program is built with the project's flags, and all of `src` but its `main`.
    consumer: async (options, task) => {
      const tests = join(task.folder, 'tests');
      const sources = filesIn(tests, spec.extensions);
      if (sources.length === 0) throw failure(`${shown(tests)} has no ${spec.title} tests`);
      const flags = flagsIn(readTextFile(join(task.folder, FLAGS_FILE)).text);
      const own = filesIn(join(task.folder, 'src'), spec.extensions);
      const shared = own.filter((path) => !/\/main\.\w+$/.test(path));
      await runAll(spec, sources, [...shared, ...flags], options, task);
    },
  });
}

/** A new consumer's `compile_flags.txt`. `bindings` is the path from its folder. */
export function compileFlagsFile(standard: string, bindings: string): GeneratedFile {
  if (/[\n\r]/.test(bindings)) {
    throw failure(`${FLAGS_FILE} cannot hold the path ${quote(bindings)}, which has a line break`);
  }
  return { path: FLAGS_FILE, text: `${standard}\n-Iinclude\n-I${bindings}\n` };
}

async function runAll(
  spec: ProgramSpec,
  sources: readonly string[],
  common: readonly string[],
  options: ProgramOptions,
  task: ConsumerTask,
): Promise<void> {
  mkdirSync(task.buildFolder, { recursive: true });
  const faults: string[] = [];
  for (const source of sources) {
    const fault = await faultOf(spec, source, common, options, task);
    task.log(`${fault ? 'FAILED' : 'passed'} ${shown(source)}`);
    if (fault) faults.push(`${shown(source)} ${fault}`);
  }
  if (faults.length > 0) throw failure(faults.join('\n'));
}

function filesIn(folder: string, extensions: readonly string[]): string[] {
  if (!existsSync(folder)) return [];
  return readdirSync(folder)
    .filter((name) => !name.startsWith('.') && extensions.includes(extname(name).slice(1)))
    .sort()
    .map((name) => join(folder, name));
}

function writeLoadCheck(spec: ProgramSpec, task: LanguageTask): string {
  const project = shown(task.projectRoot);
  task.log(`${project} has no ${spec.title} tests. Checking that the libraries load.`);
  const path = `load.${spec.extensions[0]}`;
  writeFiles(task.buildFolder, [{ path, content: spec.printLoadCheck(boundModules(task)) }]);
  return join(task.buildFolder, path);
}

/** Builds one program and runs it. Both write to the task's own output. */
async function faultOf(
  spec: ProgramSpec,
  source: string,
  common: readonly string[],
  { flags = [], args = [] }: ProgramOptions,
  { bindings, buildFolder, folder: cwd, env }: ConsumerTask,
): Promise<string | undefined> {
  const program = join(buildFolder, `${basename(source)}.out`);
  const [compiler, ...own] = spec.compiler();
  const includes = bindings.flatMap((each) => ['-I', each]);
  const build = [spec.standard, '-Wall', '-Wextra', '-pthread', ...includes];
  const archives = bindings.flatMap(archivesFor);
  const files = [source, ...common, '-o', program];
  const given = [...wordsOf(process.env[spec.flagsVariable]), ...flags];
  // A `-x` among the flags must not make sources of the archives.
  const linked = [...(archives.length > 0 ? ['-x', 'none', ...archives] : []), '-lm'];
  const built = await run(compiler, [...own, ...build, ...files, ...given, ...linked], {
    cwd,
    hint: spec.hint,
    inherit: true,
  });
  if (!built.ok) return 'does not compile';

  const result = await run(program, args, { cwd, env, inherit: true });
  return result.ok ? undefined : endingOf(result);
}
