// What a library is built for. All that differs from one platform to another is in this table.

export const ARCHITECTURES = ['x86_64', 'aarch64'] as const;
export type Architecture = (typeof ARCHITECTURES)[number];

/** What the platforms of one operating system share. */
interface System {
  /** As Node spells it. */
  readonly system: 'linux';
  /** That of objects and libraries. */
  readonly format: 'elf';
  /** What goes before a module's name, and after it. */
  readonly files: { readonly prefix: string; readonly library: string; readonly archive: string };
}

export interface Platform extends System {
  readonly name: string;
  readonly architecture: Architecture;
  /** The number that a library's header has for that. */
  readonly machine: number;
  /** As the Eä compiler and clang spell it. */
  readonly triple: string;
  /** Every spelling that is accepted. */
  readonly triples: RegExp;
  /** As `zig cc` does, with the oldest system that is served. */
  readonly zigTarget: string;
  /** The CPU that every machine of the platform can stand in for. */
  readonly baseline: string;
  /** The CPUs of a library that is to be shipped. */
  readonly portableCpus: readonly string[];
  /** What clang needs for our own C to link wherever the kernels do. */
  readonly supportFlags: readonly string[];
  /** The version that glibc's oldest functions have, and that of those such as `__exp_finite`. */
  readonly libc: { readonly oldest: string; readonly finite: string };
  /** The architecture in the names of Debian's packages. */
  readonly debian: string;
}

const LINUX: System = {
  system: 'linux',
  format: 'elf',
  files: { prefix: 'lib', library: '.so', archive: '.a' },
};

const BY_ARCHITECTURE: Readonly<Record<Architecture, Platform>> = {
  aarch64: {
    ...LINUX,
    name: 'linux-arm64',
    architecture: 'aarch64',
    machine: 183,
    triple: 'aarch64-unknown-linux-gnu',
    triples: /^(aarch64|arm64)-((unknown|pc|none)-)?linux(-gnu)?$/,
    zigTarget: 'aarch64-linux-gnu.2.17',
    baseline: 'generic',
    portableCpus: ['generic'],
    supportFlags: ['-mno-outline-atomics'],
    libc: { oldest: 'GLIBC_2.17', finite: 'GLIBC_2.17' },
    debian: 'arm64',
  },
  x86_64: {
    ...LINUX,
    name: 'linux-x64',
    architecture: 'x86_64',
    machine: 62,
    triple: 'x86_64-unknown-linux-gnu',
    triples: /^(x86_64|amd64)-((unknown|pc|none)-)?linux(-gnu)?$/,
    zigTarget: 'x86_64-linux-gnu.2.17',
    baseline: 'x86-64',
    portableCpus: ['x86-64', 'x86-64-v3'],
    supportFlags: ['-fcf-protection'],
    libc: { oldest: 'GLIBC_2.2.5', finite: 'GLIBC_2.15' },
    debian: 'amd64',
  },
};

export const PLATFORMS: readonly Platform[] = Object.values(BY_ARCHITECTURE);

export function platformOf(architecture: Architecture): Platform {
  return BY_ARCHITECTURE[architecture];
}

/** With no platform, the name that metadata has by default. */
export function libraryFileName(module: string, { files }: System = LINUX): string {
  return `${files.prefix}${module}${files.library}`;
}

/** The module whose library has this name, on any platform. */
export function moduleOfLibrary(library: string): string | undefined {
  const { stem, files } = split(library);
  const module = stem.slice(files.prefix.length);
  return /^\w+$/.test(module) && files.prefix + module + files.library === library
    ? module
    : undefined;
}

/** The archive that goes with a shared library. */
export function archiveFileName(library: string): string {
  const { stem, files } = split(library);
  return stem + files.archive;
}

/** A library's name without its ending, and the names of the system that has that ending. */
function split(library: string): { stem: string; files: System['files'] } {
  const { files } = PLATFORMS.find((each) => library.endsWith(each.files.library)) ?? {};
  return files
    ? { stem: library.slice(0, -files.library.length), files }
    : { stem: library, files: LINUX.files };
}
