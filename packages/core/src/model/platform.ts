// What a library is built for. All that differs from one platform to another is in this table.
import { failure, quote } from './diagnostic';

export const ARCHITECTURES = ['x86_64', 'aarch64'] as const;
export type Architecture = (typeof ARCHITECTURES)[number];

/** What the platforms of one operating system share. */
interface System {
  /** As Rust spells it. WebAssembly has none. */
  readonly system: 'linux' | 'windows' | 'macos' | 'none';
  /** As Node does. */
  readonly nodeSystem: string;
  /** That of objects and libraries. */
  readonly format: 'elf' | 'coff' | 'macho' | 'wasm';
  /** What goes before a module's name, and after it. */
  readonly files: { readonly prefix: string; readonly library: string; readonly archive: string };
}

/** What those of one architecture share. */
interface Processor {
  /** The one whose `#[cfg]` holds, and whose IR is compiled. For WebAssembly, that is x86-64. */
  readonly architecture: Architecture;
  /** The CPU that every machine of the platform can stand in for. */
  readonly baseline: string;
  /** The CPUs of a library that is to be shipped. */
  readonly portableCpus: readonly string[];
}

export interface Platform extends System, Processor {
  readonly name: string;
  /** The C library that its kernels may call. */
  readonly libc: 'glibc' | 'musl' | 'ucrt' | 'libSystem' | 'none';
  /** As clang spells it. */
  readonly triple: string;
  /** Every spelling that is accepted. */
  readonly triples: RegExp;
  /** As `zig cc` does, with the oldest system that is served. */
  readonly zigTarget: string;
  /** What clang needs for our own C to link wherever the kernels do. */
  readonly supportFlags: readonly string[];
}

/** Something that has a spelling on each system. */
export type BySystem<Value> = Readonly<Record<Exclude<System['system'], 'none'>, Value>>;

const LINUX: System = {
  system: 'linux',
  nodeSystem: 'linux',
  format: 'elf',
  files: { prefix: 'lib', library: '.so', archive: '.a' },
};
const WINDOWS: System = {
  system: 'windows',
  nodeSystem: 'win32',
  format: 'coff',
  files: { prefix: '', library: '.dll', archive: '.lib' },
};
const MACOS: System = {
  system: 'macos',
  nodeSystem: 'darwin',
  format: 'macho',
  files: { prefix: 'lib', library: '.dylib', archive: '.a' },
};

const X64: Processor = {
  architecture: 'x86_64',
  baseline: 'x86-64',
  portableCpus: ['x86-64', 'x86-64-v3'],
};
const ARM64: Processor = {
  architecture: 'aarch64',
  baseline: 'generic',
  portableCpus: ['generic'],
};

const LINUX_X64: Platform = {
  ...LINUX,
  ...X64,
  name: 'linux-x64',
  libc: 'glibc',
  triple: 'x86_64-unknown-linux-gnu',
  triples: /^(x86_64|amd64)-((unknown|pc|none)-)?linux(-gnu)?$/,
  zigTarget: 'x86_64-linux-gnu.2.17',
  supportFlags: ['-fcf-protection'],
};
const LINUX_ARM64: Platform = {
  ...LINUX,
  ...ARM64,
  name: 'linux-arm64',
  libc: 'glibc',
  triple: 'aarch64-unknown-linux-gnu',
  triples: /^(aarch64|arm64)-((unknown|pc|none)-)?linux(-gnu)?$/,
  zigTarget: 'aarch64-linux-gnu.2.17',
  supportFlags: ['-mno-outline-atomics'],
};

/** What every engine has had since Safari 16.4 and Node 18. */
export const WASM_FLAGS: readonly string[] = [
  ...['-mcpu=mvp', '-msimd128', '-mbulk-memory', '-mnontrapping-fptoint'],
  ...['-msign-ext', '-mmutable-globals'],
];

const WASM: Platform = {
  name: 'wasm',
  system: 'none',
  nodeSystem: 'none',
  format: 'wasm',
  files: { prefix: '', library: '.wasm', archive: '.a' },
  architecture: 'x86_64',
  baseline: 'simd128',
  portableCpus: ['simd128'],
  libc: 'none',
  triple: 'wasm32-unknown-unknown',
  triples: /^wasm32(-unknown-unknown|-freestanding)?$/,
  zigTarget: 'wasm32-freestanding',
  supportFlags: WASM_FLAGS,
};

export const PLATFORMS: readonly Platform[] = [
  LINUX_X64,
  LINUX_ARM64,
  {
    ...LINUX_X64,
    name: 'linux-x64-musl',
    libc: 'musl',
    triple: 'x86_64-unknown-linux-musl',
    triples: /^(x86_64|amd64)-(\w+-)?linux-musl$/,
    zigTarget: 'x86_64-linux-musl',
  },
  {
    ...LINUX_ARM64,
    name: 'linux-arm64-musl',
    libc: 'musl',
    triple: 'aarch64-unknown-linux-musl',
    triples: /^(aarch64|arm64)-(\w+-)?linux-musl$/,
    zigTarget: 'aarch64-linux-musl',
  },
  {
    ...WINDOWS,
    ...X64,
    name: 'windows-x64',
    libc: 'ucrt',
    // Its objects ask nothing of either toolchain's runtime, so Microsoft's linker takes them too.
    triple: 'x86_64-pc-windows-gnu',
    triples: /^(x86_64|amd64)-(\w+-)?(windows(-(msvc|gnu|gnullvm))?|mingw32)$/,
    zigTarget: 'x86_64-windows-gnu',
    supportFlags: [],
  },
  {
    ...MACOS,
    ...ARM64,
    name: 'macos-arm64',
    libc: 'libSystem',
    triple: 'arm64-apple-macos11',
    triples: /^(aarch64|arm64)-apple-(darwin|macosx?)[\d.]*$/,
    zigTarget: 'aarch64-macos.11.0',
    supportFlags: [],
  },
  {
    ...MACOS,
    ...X64,
    name: 'macos-x64',
    libc: 'libSystem',
    triple: 'x86_64-apple-macos11',
    triples: /^(x86_64|amd64)-apple-(darwin|macosx?)[\d.]*$/,
    zigTarget: 'x86_64-macos.11.0',
    supportFlags: [],
  },
  WASM,
];

export function platformNamed(name: string): Platform {
  const platform = PLATFORMS.find((each) => each.name === name);
  if (platform) return platform;
  throw failure(`there is no platform ${quote(name)}`, {
    hint: `expected one of ${PLATFORMS.map((each) => quote(each.name)).join(', ')}`,
  });
}

/** Linux with glibc, on which the Eä compiler runs, and which is all that it knows. */
export function platformOf(architecture: Architecture): Platform {
  return architecture === 'x86_64' ? LINUX_X64 : LINUX_ARM64;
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

/** What a library is called on each system, given its name on any. An unusual one stays as it is. */
export function libraryNames(library: string): BySystem<string> {
  const module = moduleOfLibrary(library);
  return bySystem((system) => (module ? libraryFileName(module, system) : library));
}

/** The same, for its archive. */
export function archiveNames(library: string): BySystem<string> {
  const { linux, windows, macos } = libraryNames(library);
  return {
    linux: archiveFileName(linux),
    windows: archiveFileName(windows),
    macos: archiveFileName(macos),
  };
}

/** Every name that a module's library or archive has on some system. */
export function binaryNames(module: string): string[] {
  const libraries = Object.values(libraryNames(libraryFileName(module)));
  return [...new Set([...libraries, ...libraries.map(archiveFileName)])];
}

/** The archive that goes with a shared library. */
export function archiveFileName(library: string): string {
  const { stem, files } = split(library);
  return stem + files.archive;
}

function bySystem(name: (system: System) => string): BySystem<string> {
  return { linux: name(LINUX), windows: name(WINDOWS), macos: name(MACOS) };
}

/** A library's name without its ending, and the names of the system that has that ending. */
function split(library: string): { stem: string; files: System['files'] } {
  const { files } = PLATFORMS.find((each) => library.endsWith(each.files.library)) ?? {};
  return files
    ? { stem: library.slice(0, -files.library.length), files }
    : { stem: library, files: LINUX.files };
}
