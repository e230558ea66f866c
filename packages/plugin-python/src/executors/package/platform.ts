import { failure, quote, type Problem } from '@ea/core';
import type { Binary } from '@ea/core/toolchain';

type Needs = Omit<Binary, 'content'>;

/** The parts of glibc, which every manylinux system has. */
const GLIBC = /^(lib(c|m|dl|rt|pthread)|ld-linux-[\w-]+)\.so\.\d+$/;
/** The oldest glibc 2.x for which both architectures have a tag. */
const OLDEST_MINOR = 17;
const ANY_CPU = ['x86-64', 'generic'];

/**
 * A `manylinux` tag promises that the wheel runs on every such machine with that glibc. No tag can
 * name a CPU level or another library, so a wheel that needs one is plain `linux`.
 */
export function platformTag(libraries: readonly Needs[], extensions: readonly Needs[]): string {
  const all = [...libraries, ...extensions];
  const [architecture = '', other] = new Set(all.map((each) => each.architecture));
  if (other) {
    throw failure(`one wheel cannot hold binaries for both ${architecture} and ${other}`, {
      hint: 'give `native-python` the `targetTriple` of `compile`, or set `nativeTargetName` to false',
    });
  }
  if (whyNotPortable(libraries, extensions)) return `linux_${architecture}`;
  const minors = all.flatMap(({ versions }) => versions).map(minorOf);
  return `manylinux_2_${Math.max(OLDEST_MINOR, ...minors)}_${architecture}`;
}

/** What the binaries need that no tag can name, if anything. */
export function whyNotPortable(
  libraries: readonly Needs[],
  extensions: readonly Needs[],
): Problem | undefined {
  const all = [...libraries, ...extensions];
  const cpus = libraries.flatMap(({ cpus }) => cpuNeeds(cpus));
  const others = [
    ...all.flatMap(({ needed }) => needed).filter((name) => !GLIBC.test(name)),
    ...all.flatMap(({ versions }) => versions).filter((each) => Number.isNaN(minorOf(each))),
  ];
  const needs = [...new Set([...cpus, ...others])];
  if (needs.length === 0) return undefined;
  const remedy =
    libraries[0]?.architecture === 'aarch64'
      ? 'set `cpu` to `"generic"`, with no extension'
      : 'list the baseline in `cpu` too, as in `["x86-64", "x86-64-v4"]`';
  return {
    message: `this wheel needs ${needs.map(quote).join(' and ')}, which no tag can say, so it is tagged \`linux\` and PyPI will refuse it`,
    hint: cpus.length > 0 ? `for a \`manylinux\` wheel, ${remedy}` : undefined,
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
