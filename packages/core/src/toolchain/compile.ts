import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { EaError, failure } from '../model/diagnostic';
import { readDocument } from '../model/read-metadata';
import { review } from '../plan/review';
import { crossCheck } from '../source/cross-check';
import type { SourceReading } from '../source/read-source';
import { COMPILER_HINT, findCompiler } from './compiler';
import { compilerFailure, cpuTooLow, lacksInstruction, unknownCpu } from './compiler-errors';
import { inScratch, readTextFile, type OutputFile } from './files';
import { CPU_LEVELS, hostArchitecture, LINKER, LINKER_HINT } from './host';
import { link } from './link';
import { run, type RunResult } from './run';

export interface CompileOptions {
  /** `native`, which is the default, a level such as `x86-64-v3`, or one of LLVM's CPU names. */
  readonly cpu?: string | readonly string[];
  readonly optLevel?: number;
  readonly avx512?: boolean;
  /** The path of the compiler to use in place of the pinned one. */
  readonly compiler?: string;
  /** Seconds that one run of the compiler may take. */
  readonly timeLimit?: number;
}

/** Runs the compiler on the scratch copy, for a CPU. */
type Invoke = (cpu: string, ...flags: string[]) => Promise<RunResult>;

/** The copy has one name for all, so that no file name can be taken for a flag. */
const COPY = 'kernel';

/** Compiles and links a source, and returns the library. It writes only to a scratch folder. */
export async function compileLibrary(
  reading: SourceReading,
  options: CompileOptions = {},
): Promise<OutputFile> {
  review(reading, []);
  const cpu = singleCpu(options.cpu);
  const compiler = await findCompiler(options.compiler);

  return inScratch(async (cwd) => {
    const { optLevel = 3, avx512, timeLimit = 120 } = options;
    const common = [`${COPY}.ea`, `--opt-level=${optLevel}`, ...(avx512 ? ['--avx512'] : [])];
    const invoke: Invoke = (target, ...flags) =>
      run(compiler, [...common, `--target=${target}`, ...flags], {
        cwd,
        timeLimit,
        hint: COMPILER_HINT,
      });
    writeFileSync(join(cwd, `${COPY}.ea`), reading.normalised);

    // Only `--lib` writes metadata, and it deletes the object that we link: hence two runs.
    await compileFor(cpu, reading, invoke, '--lib');
    checkDeclarations(reading, join(cwd, `${COPY}.ea.json`));
    await compileFor(cpu, reading, invoke);

    const content = await link(cwd, [`${COPY}.o`], reading.module);
    return { path: reading.module.library, content, executable: true };
  });
}

function singleCpu(option: CompileOptions['cpu']): string {
  const [cpu = 'native', ...others] = [option ?? []].flat().flatMap((each) => each.split(','));
  if (others.length === 0) return cpu;
  throw failure(`a library is compiled for one CPU, and ${others.length + 1} were given`, {
    hint: 'give the lowest level that it must run on',
  });
}

async function compileFor(
  cpu: string,
  reading: SourceReading,
  invoke: Invoke,
  ...flags: string[]
): Promise<void> {
  const result = await invoke(cpu, ...flags);
  const levels = hostArchitecture() === 'x86_64' ? CPU_LEVELS : [];
  // The compiler only warns of this, and goes on with some other CPU.
  if (result.stderr.includes('is not a recognized processor')) throw unknownCpu(cpu, levels);
  if (result.ok) return;
  if (result.stderr.includes('failed to invoke linker')) {
    throw failure(`\`${LINKER}\` was not found`, { hint: LINKER_HINT });
  }
  if (!lacksInstruction(result)) throw compilerFailure(reading, result);

  for (const level of levels.slice(levels.findIndex((each) => each === cpu) + 1)) {
    if ((await invoke(level)).ok) throw cpuTooLow(reading, result, cpu, level);
  }
  throw cpuTooLow(reading, result, cpu, undefined);
}

function checkDeclarations(reading: SourceReading, metadata: string): void {
  const theirs = readDocument({ ...readTextFile(metadata), name: "the compiler's metadata" });
  const hint = 'this compiler reads the declaration differently, so no safe binding can be made';
  const differences = crossCheck(reading, theirs, hint);
  if (differences.length > 0) throw new EaError(differences);
}
