import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { EaError, failure } from '../../model/diagnostic';
import { readDocument } from '../../model/read-metadata';
import { review } from '../../plan/review';
import { printTwins } from '../../rewrite/twin';
import { crossCheck } from '../../source/cross-check';
import type { SourceReading } from '../../source/read-source';
import { COMPILER_HINT, findCompiler } from './compiler';
import {
  compilerFailure,
  cpuTooLow,
  lacksInstruction,
  twinFailure,
  unknownCpu,
} from './compiler-errors';
import { addDispatch, buildsFor, type Build } from '../linker/dispatch';
import { inScratch, readTextFile, type OutputFile } from '../system/files';
import { CPU_LEVELS, hostArchitecture, LINKER, LINKER_HINT } from '../system/host';
import { addOwnStack } from '../linker/own-stack';
import { link } from '../linker/link';
import { run, type RunResult } from '../system/run';

export interface CompileOptions {
  /**
   * `native`, which is the default, a level such as `x86-64-v3`, or one of LLVM's CPU names. Given
   * several levels, the library holds them all and picks the best as it loads.
   */
  readonly cpu?: string | readonly string[];
  readonly optLevel?: number;
  readonly avx512?: boolean;
  /** The path of the compiler to use in place of the pinned one. */
  readonly compiler?: string;
  /** Seconds that one run of the compiler may take. */
  readonly timeLimit?: number;
}

/** Runs the compiler on a file in the scratch folder. */
type Invoke = (build: Omit<Build, 'stem'>, file: string, ...flags: string[]) => Promise<RunResult>;

/** The copy has one name for all, so that no file name can be taken for a flag. */
const COPY = 'kernel';
const TWINS = 'twins';

/** Compiles and links a source, and returns the library. It writes only to a scratch folder. */
export async function compileLibrary(
  reading: SourceReading,
  options: CompileOptions = {},
): Promise<OutputFile> {
  review(reading, []);
  const { optLevel = 3, avx512 = false, timeLimit = 120 } = options;
  const builds = buildsFor(options.cpu, avx512);
  const compiler = await findCompiler(options.compiler);
  const onTimeout = {
    file: reading.file.name,
    hint: "split the file, or raise the `timeLimit` of Nx's `compile` target",
  };

  return inScratch(async (cwd) => {
    const invoke: Invoke = (build, file, ...flags) => {
      const target = [`--target=${build.cpu}`, ...(build.avx512 ? ['--avx512'] : [])];
      const args = [`${file}.ea`, `--opt-level=${optLevel}`, ...target, ...flags];
      return run(compiler, args, { cwd, timeLimit, onTimeout, hint: COMPILER_HINT });
    };
    writeFileSync(join(cwd, `${COPY}.ea`), reading.normalised);
    const twins = printTwins(reading);
    if (twins) writeFileSync(join(cwd, `${TWINS}.ea`), twins.text);
    const files = twins ? [COPY, TWINS] : [COPY];
    const objectsOf = ({ stem }: Build): string[] => files.map((file) => `${stem}-${file}.o`);

    for (const build of builds) {
      if (build === builds[0]) {
        // Only `--lib` writes metadata, and it deletes the object that we link: hence two runs.
        await compileFor(build, reading, invoke, avx512, '--lib');
        checkDeclarations(reading, join(cwd, `${COPY}.ea.json`));
      }
      await compileFor(build, reading, invoke, avx512);
      const guarded = twins && (await invoke(build, TWINS));
      if (guarded && !guarded.ok) throw twinFailure(reading, guarded);
      for (const file of files)
        renameSync(join(cwd, `${file}.o`), join(cwd, `${build.stem}-${file}.o`));
    }

    const { module } = reading;
    const entries = twins?.entries ?? [];
    const symbols = [
      ...module.exports.map(({ name }) => name),
      ...entries.map(({ symbol }) => symbol),
    ];
    const inputs = [
      ...builds.flatMap(objectsOf),
      ...addOwnStack(cwd, entries, module),
      ...(await addDispatch(cwd, builds, objectsOf, symbols)),
    ];
    const cpus = builds.map(({ cpu }) => cpu);
    const content = await link(cwd, inputs, module, cpus);
    return { path: module.library, content, executable: true };
  });
}

async function compileFor(
  build: Build,
  reading: SourceReading,
  invoke: Invoke,
  allowAvx512: boolean,
  ...flags: string[]
): Promise<void> {
  const { cpu } = build;
  const result = await invoke(build, COPY, ...flags);
  const levels = hostArchitecture() === 'x86_64' ? CPU_LEVELS : [];
  // The compiler only warns of this, and goes on with some other CPU.
  if (result.stderr.includes('is not a recognized processor')) throw unknownCpu(cpu, levels);
  if (result.ok) return;
  if (result.stderr.includes('failed to invoke linker')) {
    throw failure(`\`${LINKER}\` was not found`, { hint: LINKER_HINT });
  }
  const needsTopLevel = allowAvx512 && result.stderr.includes('--avx512');
  if (!lacksInstruction(result) && !needsTopLevel) throw compilerFailure(reading, result);

  for (const level of levels.slice(levels.findIndex((each) => each === cpu) + 1)) {
    const avx512 = allowAvx512 && level === levels.at(-1);
    if ((await invoke({ cpu: level, avx512 }, COPY)).ok)
      throw cpuTooLow(reading, result, cpu, level);
  }
  throw cpuTooLow(reading, result, cpu, undefined);
}

function checkDeclarations(reading: SourceReading, metadata: string): void {
  const theirs = readDocument({ ...readTextFile(metadata), name: "the compiler's metadata" });
  const hint = 'this compiler reads the declaration differently, so no safe binding can be made';
  const differences = crossCheck(reading, theirs, hint);
  if (differences.length > 0) throw new EaError(differences);
}
