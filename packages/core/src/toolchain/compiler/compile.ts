import { review } from '../../plan/review';
import { printTwins } from '../../rewrite/twin';
import type { SourceReading } from '../../source/read-source';
import { addDispatch, buildsFor, type Build } from '../linker/dispatch';
import { link } from '../linker/link';
import { addOwnStack } from '../linker/own-stack';
import { inScratch, type OutputFile } from '../system/files';
import { requireLinux } from '../system/platform';
import { run } from '../system/run';
import { Compilation, type Invoke } from './compilation';
import { COMPILER_HINT, findCompiler } from './compiler';
import { forVersion } from './for-version';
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
}

/** Compiles and links a source, and returns the library. It writes only to a scratch folder. */
export async function compileLibrary(
  reading: SourceReading,
  options: CompileOptions = {},
): Promise<OutputFile> {
  review(reading, []);
  requireLinux('compiling a kernel');
  return compile(forVersion(reading, compilerVersion(options.compiler)), options);
}

async function compile(reading: SourceReading, options: CompileOptions): Promise<OutputFile> {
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
    const twins = printTwins(reading);
    const job = new Compilation(reading, { cwd, invoke, allowAvx512: avx512 });
    const objects = new Map<Build, string[]>();
    const [lowest] = builds;
    if (lowest) await job.checkDeclarations(lowest);
    for (const build of builds) objects.set(build, await job.objects(build, twins?.text));
    const objectsOf = (build: Build): string[] => objects.get(build) ?? [];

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
    // Whoever reads the source again for this version must come to the same proofs.
    const { version } = reading.provenFor ?? reading.dialect;
    const content = await link(cwd, inputs, module, { cpus, compiler: version });
    return { path: module.library, content, executable: true };
  });
}
