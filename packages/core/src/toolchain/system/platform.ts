// What a library is built for, and with which tools. Nx's inference and the probe load this.
import { failure, quote } from '../../model/diagnostic';
import type { Architecture } from '../../source/read-source';
import { hostArchitecture, LINKER, LINKER_HINT } from './host';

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

const TRIPLE = /^(aarch64|arm64|x86_64|amd64)-(?:(?:unknown|pc|none)-)?linux(?:-gnu)?$/;

/** Undefined if it is no target that can be built for. */
export function architectureOf(triple: string | undefined): Architecture | undefined {
  if (triple === undefined) return hostArchitecture();
  const cpu = TRIPLE.exec(triple)?.[1];
  return cpu === undefined ? undefined : /^(aarch|arm)/.test(cpu) ? 'aarch64' : 'x86_64';
}

/** `cc` is the user's C compiler for that target, if any. */
export function platformFor(triple?: string, cc?: string): Platform {
  const architecture = architectureOf(triple);
  if (architecture) return platformOf(architecture, cc);
  throw failure(`cannot build for the target ${quote(triple ?? '')}`, {
    hint: `expected ${quote(tripleOf('aarch64'))} or ${quote(tripleOf('x86_64'))}`,
  });
}

export function platformOf(architecture: Architecture, cc?: string): Platform {
  if (architecture === hostArchitecture()) {
    return { architecture, cc: cc ?? LINKER, prefix: '', hint: LINKER_HINT };
  }
  // A toolchain names all its tools alike, whatever its vendor.
  const prefix = /^(.+-)g?cc(-[\d.]+)?$/.exec(cc ?? '')?.[1] ?? `${architecture}-linux-gnu-`;
  const debian = `gcc-${architecture.replace('_', '-')}-linux-gnu`;
  const libc = `libc6-dev-${architecture === 'aarch64' ? 'arm64' : 'amd64'}-cross`;
  return {
    architecture,
    crossTriple: tripleOf(architecture),
    cc: cc ?? `${prefix}gcc`,
    prefix,
    hint: `install the cross toolchain, as with \`apt install ${debian} ${libc}\``,
  };
}

function tripleOf(architecture: Architecture): string {
  return `${architecture}-unknown-linux-gnu`;
}
