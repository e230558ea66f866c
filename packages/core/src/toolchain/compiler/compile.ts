import { mkdirSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { failure, quote } from '../../model/diagnostic';
import { archiveFileName } from '../../model/linking';
import { twinSymbol } from '../../model/twins';
import { review } from '../../plan/review';
import { printTwins } from '../../rewrite/twin';
import { isForOtherArchitecture, type SourceReading } from '../../source/read-source';
import { buildsFor, type Build } from '../linker/builds';
import { supportFlags } from '../linker/cc';
import { addCpuCheck } from '../linker/cpu-check';
import { featuresOf } from '../linker/cpu-features';
import { addDescription, renameExports } from '../linker/dispatch';
import { link, linkWithArchive, type LinkJob } from '../linker/link';
import { addOwnStack } from '../linker/own-stack';
import { inScratch, type OutputFile } from '../system/files';
import { chosenCompiler } from '../system/host';
import { requireLinux } from '../system/linux';
import { platformFor, type Platform } from '../system/platform';
import { run, together } from '../system/run';
import { Compilation, type Invoke } from './compilation';
import { COMPILER_HINT, findCompiler } from './compiler';
import { forVersion } from './for-version';
import { needsVersion } from './newer';
import { compilerVersion } from './versions';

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
  /** `aarch64-unknown-linux-gnu` or `x86_64-unknown-linux-gnu`, if not this machine's. */
  readonly targetTriple?: string;
  /** The C compiler that links for that target, if not `cc` or `<architecture>-linux-gnu-gcc`. */
  readonly cc?: string;
  /** On AArch64: dot products, products of 8-bit matrices, and arithmetic on `f16`. */
  readonly dotprod?: boolean;
  readonly i8mm?: boolean;
  readonly fp16?: boolean;
}

/** Compiles and links a source, and returns the library. It writes only to a scratch folder. */
export function compileLibrary(
  reading: SourceReading,
  options: CompileOptions = {},
): Promise<OutputFile> {
  return compileThen(reading, options, libraryOf);
}

/** Starts what does not need the source, so that it runs as that is read. Compiling meets any fault again. */
export function anticipate(options: CompileOptions): void {
  const ask = async (): Promise<void> => {
    const platform = platformFor(options.targetTriple, options.cc);
    for (const build of buildsFor(options, platform)) await featuresOf(build, platform);
  };
  ask().catch(() => undefined);
}

export async function libraryOf(job: LinkJob): Promise<OutputFile> {
  return asLibrary(job, await link(job));
}

export async function libraryAndArchive(
  job: LinkJob,
  symbols: readonly string[],
): Promise<[library: OutputFile, archive: OutputFile]> {
  const { library, archive: content } = await linkWithArchive(job, symbols);
  return [asLibrary(job, library), { path: archiveFileName(job.module.library), content }];
}

function asLibrary({ module }: LinkJob, content: Buffer): OutputFile {
  return { path: module.library, content, executable: true };
}

/** Compiles a source, and lends its objects to `finish`, which links them. */
export async function compileThen<Result>(
  given: SourceReading,
  options: CompileOptions,
  finish: (job: LinkJob, symbols: readonly string[]) => Promise<Result>,
): Promise<Result> {
  review(given, []);
  requireLinux('compiling a kernel');
  const reading = forVersion(given, compilerVersion(options.compiler));
  const platform = platformFor(options.targetTriple, options.cc);
  const builds = buildsFor(options, platform);
  checkTarget(reading, platform, builds);
  const compiler = await findCompiler(options.compiler);

  return inScratch(async (cwd) => {
    const twins = printTwins(reading);
    const { module } = reading;
    const job = { folder: cwd, platform, module };
    const entries = twins?.entries ?? [];
    const exports = module.exports.map(({ name }) => name);
    const symbols = [...exports, ...entries.map(({ symbol }) => symbol)];

    const compileKernels = async (): Promise<string[]> => {
      // Even the helpers of such a file may be beyond this architecture.
      if (isForOtherArchitecture(reading)) return [];
      const invoke = invoker(compiler, cwd, reading, platform, options);
      const compilation = new Compilation(reading, {
        cwd,
        invoke,
        allowAvx512: options.avx512 ?? false,
      });
      const all: string[] = [];
      for (const [index, build] of builds.entries()) {
        const objects = await compilation.objects(build, twins?.text);
        for (const object of builds.length > 1 && symbols.length > 0 ? objects : []) {
          await renameExports(job, object, index, symbols);
        }
        all.push(...objects);
      }
      return all;
    };
    // Whoever reads the source again for this version must come to the same proofs.
    const { version } = reading.provenFor ?? reading.dialect;
    const [kernels, description, cpuCheck] = await together(
      compileKernels(),
      addDescription(job, builds, symbols, version),
      addCpuCheck(job),
    );
    const ownStack = addOwnStack(cwd, entries, module);
    const inputs = [...kernels, ...ownStack, description, cpuCheck, ...supportFlags(platform)];
    return finish({ ...job, inputs }, [
      ...exports,
      ...entries.map(({ exported }) => twinSymbol(exported)),
    ]);
  });
}

function checkTarget(reading: SourceReading, platform: Platform, builds: readonly Build[]): void {
  const { architecture, dialect, file } = reading;
  if (architecture !== platform.architecture) {
    throw failure(`this was read for ${architecture}, and the target is ${platform.architecture}`, {
      file: file.name,
      hint: 'give `readSource` that architecture, or use `buildKernel`',
    });
  }
  const flag = builds.flatMap(({ extensions }) => extensions).find((each) => each !== 'avx512');
  if (flag && dialect.minor < 11) throw failure(needsVersion(quote(flag), 11, dialect));
}

function invoker(
  compiler: string,
  cwd: string,
  { file: { name } }: SourceReading,
  { crossTriple }: Platform,
  { optLevel = 3, timeLimit = 120, compiler: option }: CompileOptions,
): Invoke {
  const onTimeout = {
    file: name,
    hint: "split the file, or raise the `timeLimit` of Nx's `compile` target",
  };
  const triple = crossTriple ? [`--target-triple=${crossTriple}`] : [];
  // The user's compiler may be a script that needs the real `cc`.
  const env = crossTriple || !chosenCompiler(option) ? withIdleLinker(cwd) : undefined;
  return ({ cpu, extensions }, file, ...flags) => {
    const target = [...triple, `--target=${cpu}`, ...extensions.map((each) => `--${each}`)];
    const args = [`${file}.ea`, `--opt-level=${optLevel}`, ...target, ...flags];
    return run(compiler, args, { cwd, env, timeLimit, onTimeout, hint: COMPILER_HINT });
  };
}

/** The compiler writes metadata only after it has linked with `cc`, which is slow, and this machine's. */
function withIdleLinker(cwd: string): Record<string, string> {
  const folder = join(cwd, 'idle');
  mkdirSync(folder);
  symlinkSync('/bin/true', join(folder, 'cc'));
  return { PATH: [folder, process.env.PATH].join(delimiter) };
}
