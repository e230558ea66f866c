// Running a program of another architecture, and the GNU tools with which a plugin may build one.
import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { failure } from '../../model/diagnostic';
import type { Architecture } from '../../model/platform';
import { LINKER, LINKER_HINT } from './host';
import { isHost, platformOfTriple } from './platform';
import { run, type RunOptions, type RunResult } from './run';

/** A platform as plugins see it. Core builds with none of these tools. */
export interface Platform {
  readonly architecture: Architecture;
  /** Present if that is not this machine's. */
  readonly crossTriple?: string;
  /** The C compiler, which also links. */
  readonly cc: string;
  /** What goes before `objcopy` and `ar`. */
  readonly prefix: string;
  /** How to get those tools. */
  readonly hint: string;
}

/** In the names of Debian's packages. */
const DEBIAN: Readonly<Record<Architecture, string>> = { x86_64: 'amd64', aarch64: 'arm64' };

/** `cc` is the user's C compiler for that target, if any. */
export function platformFor(triple?: string, cc?: string): Platform {
  const platform = platformOfTriple(triple);
  const { architecture, triple: crossTriple } = platform;
  if (isHost(platform)) return { architecture, cc: cc ?? LINKER, prefix: '', hint: LINKER_HINT };
  // A toolchain names all its tools alike, whatever its vendor.
  const prefix = /^(.+-)g?cc(-[\d.]+)?$/.exec(cc ?? '')?.[1] ?? `${architecture}-linux-gnu-`;
  const packages = `gcc-${architecture.replace('_', '-')}-linux-gnu libc6-dev-${DEBIAN[architecture]}-cross`;
  const hint = `install the cross toolchain, as with \`apt install ${packages}\``;
  return { architecture, crossTriple, cc: cc ?? `${prefix}gcc`, prefix, hint };
}

/** Runs a program that was built for the platform: under qemu, if that is not this machine's. */
export async function runOn(
  platform: Platform,
  program: string,
  args: readonly string[],
  options: RunOptions = {},
): Promise<RunResult> {
  if (!platform.crossTriple) return run(program, args, options);
  const root = process.env.QEMU_LD_PREFIX ?? (await rootOfLibc(platform));
  return run(`qemu-${platform.architecture}`, ['-L', root, program, ...args], {
    ...options,
    hint: 'install it, as with `apt install qemu-user`',
  });
}

/** That of the cross compiler, if there is one, and otherwise where Debian puts it. */
async function rootOfLibc({ architecture, cc }: Platform): Promise<string> {
  const asked = await run(cc, ['-print-file-name=libc.so.6']).catch(() => undefined);
  const places = [asked?.stdout.trim() ?? '', `/usr/${architecture}-linux-gnu/lib/libc.so.6`];
  const libc = places.find((each) => existsSync(each));
  if (libc) return dirname(dirname(resolve(libc)));
  throw failure(`running a program for ${architecture} needs its glibc, which was not found`, {
    hint: `run \`apt install libc6-${DEBIAN[architecture]}-cross\`, or set QEMU_LD_PREFIX`,
  });
}
