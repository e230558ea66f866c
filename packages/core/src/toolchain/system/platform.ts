// What a library is built for. Nx's inference and the probe load this.
import { failure, quote } from '../../model/diagnostic';
import type { Architecture } from '../../source/read-source';
import { hostArchitecture } from './host';

export interface Platform {
  readonly name: string;
  readonly architecture: Architecture;
  /** As the Eä compiler and clang spell it. */
  readonly triple: string;
  /** As `zig cc` does, with the oldest system that is served. */
  readonly zigTarget: string;
  /** The CPU that every machine of the platform can stand in for. */
  readonly baseline: string;
  /** The version that glibc's oldest functions have. */
  readonly libcVersion: string;
}

const PLATFORMS: Readonly<Record<Architecture, Platform>> = {
  x86_64: {
    name: 'linux-x64',
    architecture: 'x86_64',
    triple: 'x86_64-unknown-linux-gnu',
    zigTarget: 'x86_64-linux-gnu.2.17',
    baseline: 'x86-64',
    libcVersion: 'GLIBC_2.2.5',
  },
  aarch64: {
    name: 'linux-arm64',
    architecture: 'aarch64',
    triple: 'aarch64-unknown-linux-gnu',
    zigTarget: 'aarch64-linux-gnu.2.17',
    baseline: 'generic',
    libcVersion: 'GLIBC_2.17',
  },
};

const TRIPLE = /^(aarch64|arm64|x86_64|amd64)-(?:(?:unknown|pc|none)-)?linux(?:-gnu)?$/;

/** Undefined if it is no target that can be built for. */
export function architectureOf(triple: string | undefined): Architecture | undefined {
  if (triple === undefined) return hostArchitecture();
  const cpu = TRIPLE.exec(triple)?.[1];
  return cpu === undefined ? undefined : /^(aarch|arm)/.test(cpu) ? 'aarch64' : 'x86_64';
}

/** With no triple, this machine's. */
export function platformOfTriple(triple?: string): Platform {
  const architecture = architectureOf(triple);
  if (architecture) return platformOf(architecture);
  throw failure(`cannot build for the target ${quote(triple ?? '')}`, {
    hint: `expected ${quote(PLATFORMS.aarch64.triple)} or ${quote(PLATFORMS.x86_64.triple)}`,
  });
}

export function platformOf(architecture: Architecture): Platform {
  return PLATFORMS[architecture];
}

export function isHost({ architecture }: Pick<Platform, 'architecture'>): boolean {
  return architecture === hostArchitecture();
}
