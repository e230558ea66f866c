// The one LLVM that makes all our code: the clang and the lld inside zig.
import { accessSync, chmodSync, constants, existsSync, mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Platform } from '../../model/platform';
import { cachedWhole, cacheFolder } from '../system/cache';
import { inScratch } from '../system/files';
import { hostArchitecture, SYSTEM_PYTHON } from '../system/host';
import { requireLinux } from '../system/linux';
import { chosenPlatform } from '../system/platform';
import { runChecked, type RunOptions } from '../system/run';
import { fetchWheel, type PinnedWheel } from '../system/wheel';
import { isWholeElf } from './elf';

export const PINNED_ZIG: PinnedWheel = {
  name: 'ziglang',
  version: '0.17.1',
  sha256: {
    x86_64: 'ea6cc5d87b033cf0aedfbc8f9549a908cae6c50ac31f1698188fa48a74524b54',
    aarch64: 'b7c5f02fccd40f89b999ee16a1f5ddced56e6182370f8affe494bcf8a28cf07e',
  },
};

const MEMBER = 'ziglang/zig';

/** The machine's settings for its own C compiler are not meant for this one. */
export const ZIG_OPTIONS: RunOptions = {
  env: { CPATH: undefined, C_INCLUDE_PATH: undefined, CCC_OVERRIDE_OPTIONS: undefined },
  timeLimit: 600,
  hint: 'correct EA_ZIG; without it the pinned zig is fetched',
};

/** The path of the user's zig, or of the pinned one if it has been fetched. */
export function zigAtHand(): string | undefined {
  if (process.env.EA_ZIG) return resolve(process.env.EA_ZIG);
  const folder = join(cacheFolder(), folderName());
  return isWhole(folder) ? join(folder, MEMBER) : undefined;
}

/** The same, and it is fetched on first use. */
export async function findZig(): Promise<string> {
  requireLinux('the pinned zig');
  return zigAtHand() ?? join(await cachedWhole(folderName(), isWhole, install), MEMBER);
}

function folderName(): string {
  return `${PINNED_ZIG.name}-${PINNED_ZIG.version}-${hostArchitecture()}`;
}

function isWhole(folder: string): boolean {
  return isWholeElf(join(folder, MEMBER)) && existsSync(join(folder, 'ziglang/lib/std/std.zig'));
}

function install(folder: string): Promise<void> {
  return inScratch(async (cwd) => {
    const words = { title: '100 MB of clang and lld', otherwise: 'set EA_ZIG to your own zig' };
    const wheel = await fetchWheel(PINNED_ZIG, cwd, words);
    await runChecked('unpack zig', SYSTEM_PYTHON, ['-m', 'zipfile', '-e', wheel, folder], { cwd });
    chmodSync(join(folder, MEMBER), 0o755);
  });
}

/** The first arguments of a bare clang, which knows no header and no library. */
export function clangFor({ triple }: Platform): string[] {
  // It would otherwise look for the machine's GCC, and choose some defaults by what it finds.
  const alone = ['--no-default-config', '--sysroot=/dev/null', '-nostdinc'];
  return ['clang', ...alone, '-fno-crash-diagnostics', '-target', triple];
}

/**
 * Compiles and links C that uses libc, as `cc` would with these arguments, for glibc 2.17 and any CPU
 * of the target. `purpose` follows "could not".
 */
export async function compileC(
  purpose: string,
  args: readonly string[],
  options: { readonly cwd: string; readonly targetTriple?: string; readonly platform?: string },
): Promise<void> {
  const { zigTarget } = chosenPlatform(options);
  const zig = await findZig();
  await inScratch((scratch) => {
    // It builds each target's runtime once, in the first folder. What it keeps of our C is of no use.
    const caches = {
      ZIG_GLOBAL_CACHE_DIR: runtimesFolder() ?? scratch,
      ZIG_LOCAL_CACHE_DIR: scratch,
    };
    return runChecked(purpose, zig, ['cc', '-target', zigTarget, ...args], {
      ...ZIG_OPTIONS,
      cwd: options.cwd,
      env: { ...ZIG_OPTIONS.env, ...caches },
    });
  });
}

/** Undefined if it cannot be written, which only costs time. */
function runtimesFolder(): string | undefined {
  const folder = join(cacheFolder(), 'zig-runtimes');
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
    return folder;
  } catch {
    return undefined;
  }
}
