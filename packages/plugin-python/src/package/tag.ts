import { failure, platformNamed, quote, type BuildPlatform, type Problem } from '@ea/core';
import type { Binary } from '@ea/core/toolchain';

type Needs = Omit<Binary, 'content'>;

/** The libraries that every machine of a tag has. */
const SYSTEM_LIBRARIES: Partial<Record<string, RegExp>> = {
  glibc: /^(lib(c|m|dl|rt|pthread)|ld-linux-[\w-]+)\.so\.\d+$/,
  musl: /^libc\.(so|musl-\w+\.so\.1)$/,
  ucrt: /^(kernel32|ntdll|ucrtbase|python3|vcruntime140|api-ms-win-[\w-]+)\.dll$/i,
  libSystem: /^\/usr\/lib\/libSystem\.B\.dylib$/,
};
/** The oldest glibc 2.x for which both architectures have a tag. */
const OLDEST_MINOR = 17;
const ANY_CPU = ['x86-64', 'generic'];

/**
 * A `manylinux` tag promises that the wheel runs on every such machine with that glibc. No tag can
 * name a CPU level or another library, so a wheel for Linux that needs one is plain `linux`.
 */
export function platformTag(libraries: readonly Needs[], extensions: readonly Needs[]): string {
  const all = [...libraries, ...extensions];
  const { libc, architecture } = platformOf(all);
  const versions = all.flatMap((each) => each.versions);
  if (libc === 'ucrt') return 'win_amd64';
  if (libc === 'libSystem') {
    // Since macOS 11, pip knows no minor version but 0.
    const majors = versions.map((each) => Math.ceil(Number(each.replace('macOS_', ''))));
    return `macosx_${Math.max(11, ...majors)}_0_${architecture.replace('aarch64', 'arm64')}`;
  }
  if (whyNotPortable(libraries, extensions)) return `linux_${architecture}`;
  if (libc === 'musl') return `musllinux_1_2_${architecture}`;
  return `manylinux_2_${Math.max(OLDEST_MINOR, ...versions.map(minorOf))}_${architecture}`;
}

/** That of the first, which is a library. An extension for musl may ask nothing of it, and so not say. */
export function platformOf(binaries: readonly Needs[]): BuildPlatform {
  const [architecture = '', other] = new Set(binaries.map((each) => each.architecture));
  if (other) {
    throw failure(`one wheel cannot hold binaries for both ${architecture} and ${other}`, {
      hint: 'give `native-python` the `targetTriple` of `compile`, or set `nativeTargetName` to false',
    });
  }
  return platformNamed(
    binaries[0]?.platform ?? (architecture === 'aarch64' ? 'linux-arm64' : 'linux-x64'),
  );
}

/** What the binaries need that no tag can name, if anything. */
export function whyNotPortable(
  libraries: readonly Needs[],
  extensions: readonly Needs[],
): Problem | undefined {
  const all = [...libraries, ...extensions];
  const { system, libc, architecture } = platformOf(all);
  const cpus = libraries.flatMap(({ cpus }) => cpuNeeds(cpus));
  const versions = system === 'linux' ? all.flatMap((each) => each.versions) : [];
  const others = [
    ...all.flatMap(({ needed }) => needed).filter((name) => !SYSTEM_LIBRARIES[libc]?.test(name)),
    ...versions.filter((each) => Number.isNaN(minorOf(each))),
  ];
  const needs = [...new Set([...cpus, ...others])];
  if (needs.length === 0) return undefined;
  const remedy =
    architecture === 'aarch64'
      ? 'set `cpu` to `"generic"`, with no extension'
      : 'list the baseline in `cpu` too, as in `["x86-64", "x86-64-v4"]`';
  const [outcome, aim] =
    system === 'linux'
      ? [
          'it is tagged `linux` and PyPI will refuse it',
          `a \`${libc === 'musl' ? 'musl' : 'many'}linux\` wheel`,
        ]
      : ['pip will also install it where it cannot be imported', 'every machine'];
  return {
    message: `this wheel needs ${needs.map(quote).join(' and ')}, which no tag can say, so ${outcome}`,
    hint: cpus.length > 0 ? `for ${aim}, ${remedy}` : undefined,
    see: 'packaging.md#wheel-tags',
  };
}

/** The record lists either levels, of which the lowest is needed, or one CPU and its extensions. */
function cpuNeeds(cpus: readonly string[] = ['native']): string[] {
  const [lowest = 'native', ...rest] = cpus;
  const extensions = rest.filter((each) => !each.startsWith('x86-64'));
  return [...(ANY_CPU.includes(lowest) ? [] : [lowest]), ...extensions];
}

function minorOf(version: string): number {
  return Number(/^GLIBC_2\.(\d+)/.exec(version)?.[1]);
}
