import { needsVersion } from '../../body/newer';
import { buildsFor, type Extension } from '../../link/builds';
import { failure, quote } from '../../model/diagnostic';
import type { GuardMode } from '../../model/module';
import { platformOf, type Platform } from '../../model/platform';
import { forVersion } from '../../pipeline/for-version';
import { review } from '../../plan/review';
import { isForOtherArchitecture, type SourceReading } from '../../source/read-source';
import { featuresOf } from '../linker/ask-cpu';
import { libraryOf } from '../linker/link';
import type { Linking } from '../linker/tools';
import { findZig, zigAtHand } from '../linker/zig';
import { inScratch, type OutputFile } from '../system/files';
import { chosenCompiler } from '../system/host';
import { requireLinux } from '../system/linux';
import { chosenPlatform, isHost } from '../system/platform';
import { together } from '../system/run';
import { emitUnits } from './compilation';
import { findCompiler } from './compiler';
import { invoker } from './invoke';
import { compilerVersion } from './versions';

export { choiceFor } from '../../link/builds';

export interface CompileOptions {
  /**
   * `native`, which is the default, a level such as `x86-64-v3`, or one of LLVM's CPU names. Given
   * several levels, the library holds them all and picks the best as it loads.
   */
  readonly cpu?: string | readonly string[];
  readonly optLevel?: number;
  readonly avx512?: boolean;
  /** With `all`, every checked call runs with a guard on each access. `needed` is the default. */
  readonly guards?: GuardMode;
  /** The path of the compiler to use in place of the pinned one. */
  readonly compiler?: string;
  /** Seconds that one run of the compiler may take. */
  readonly timeLimit?: number;
  /** A name such as `windows-x64`. With one, `native` stands for the CPUs that are safe to ship. */
  readonly platform?: string;
  /** A triple such as `aarch64-unknown-linux-gnu`, if not this machine's. */
  readonly targetTriple?: string;
  /** It has no effect, since no C compiler of the machine is used. */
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
    const platform = chosenPlatform(options);
    const zig = zigAtHand();
    if (zig)
      await Promise.all(
        buildsFor(options, platform, isHost(platform)).map((each) =>
          featuresOf(each, platform, zig),
        ),
      );
  };
  ask().catch(() => undefined);
}

/** Runs the Eä compiler on a source, and lends its IR to `finish`, which makes the code. */
export async function compileThen<Result>(
  given: SourceReading,
  options: CompileOptions,
  finish: (job: Linking) => Promise<Result>,
): Promise<Result> {
  review(given, []);
  if (options.guards === 'all' && given.guards !== 'all') {
    throw failure('this was read with proofs, and the library is to trust none', {
      file: given.file.name,
      hint: 'give `readSource` the same `guards`, or use `buildKernel`',
    });
  }
  requireLinux('compiling a kernel');
  const reading = forVersion(given, compilerVersion(options.compiler));
  const platform = chosenPlatform(options);
  const wanted = buildsFor(options, platform, isHost(platform));
  const extensions = wanted.flatMap((each) => each.extensions);
  checkTarget(reading, platform, extensions);
  const [compiler, zig] = await together(findCompiler(options.compiler), findZig());

  const { optLevel = 3, timeLimit = 120 } = options;
  const file = reading.file.name;
  const hint = "split the file, or raise the `timeLimit` of Nx's `compile` target";
  const limit = { timeLimit, onTimeout: { file, hint } };
  return inScratch(async (cwd) => {
    const isChosen = chosenCompiler(options.compiler) !== undefined;
    // Its IR for Linux serves every system.
    const linux = platformOf(platform.architecture);
    const invoke = invoker({ compiler, isChosen, cwd, platform: linux, extensions, limit });
    const [builds, units] = await together(
      together(
        ...wanted.map(async (each) => ({
          ...each,
          features: await featuresOf(each, platform, zig),
        })),
      ),
      // Even the helpers of such a file may be beyond this architecture.
      isForOtherArchitecture(reading) ? Promise.resolve([]) : emitUnits(reading, cwd, invoke),
    );
    return finish({
      ...{ folder: cwd, zig, platform, file, units, builds, optLevel, limit },
      module: reading.module,
      guards: reading.guards,
      // Whoever reads the source again for this version must come to the same proofs.
      compiler: (reading.provenFor ?? reading.dialect).version,
    });
  });
}

function checkTarget(
  reading: SourceReading,
  platform: Platform,
  extensions: readonly Extension[],
): void {
  const { architecture, dialect, file } = reading;
  if (architecture !== platform.architecture) {
    throw failure(`this was read for ${architecture}, and the target is ${platform.architecture}`, {
      file: file.name,
      hint: 'give `readSource` that architecture, or use `buildKernel`',
    });
  }
  const flag = extensions.find((each) => each !== 'avx512');
  if (flag && dialect.minor < 11) throw failure(needsVersion(quote(flag), 11, dialect));
}
